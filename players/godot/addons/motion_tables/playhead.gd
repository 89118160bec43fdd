extends RefCounted
## The clock that the 2D and 3D followers share: where it stands in a bake, and what it passes.

## The follower should take up its pose.
signal moved
signal marker_reached(marker: StringName)
signal finished

var bake: MotionBake
var loop_mode: Animation.LoopMode = Animation.LOOP_NONE
var speed_scale: float = 1.0
var is_playing: bool = false
## On the bake's clock. In a loop it runs on past the end.
var time: float = 0.0

var _announce: Callable = marker_reached.emit


func use(new_bake: MotionBake) -> void:
	if new_bake and new_bake.error:
		push_error(new_bake.error)
	bake = new_bake if new_bake and not new_bake.error else null
	if bake:
		seek(bake.end if speed_scale < 0.0 else bake.start)


## Keeps the place, so that ending a loop finishes its present lap.
func change_loop_mode(mode: Animation.LoopMode) -> void:
	if bake and mode != loop_mode:
		time = bake.fold(time, loop_mode)
	loop_mode = mode


func play() -> void:
	is_playing = true
	if bake and _has_run_out():
		seek(bake.end if speed_scale < 0.0 else bake.start)


func seek(to: float) -> void:
	if bake:
		time = bake.fold(to, loop_mode) if loop_mode == Animation.LOOP_NONE else to
		moved.emit()


func advance(delta: float) -> void:
	if not bake or delta * speed_scale == 0.0:
		return
	var from: float = time
	var to: float = from + delta * speed_scale
	seek(to)
	# All is settled before the signals, whose handlers may pause, seek or play again.
	var is_finished: bool = is_playing and _has_run_out()
	is_playing = is_playing and not is_finished
	bake.visit_markers(from, to, loop_mode, _announce)
	if is_finished:
		finished.emit()


func velocity() -> Vector3:
	return bake.velocity_at(time, loop_mode) * speed_scale if bake and is_playing else Vector3.ZERO


## Whether the bake is being run through backwards.
func is_reversed() -> bool:
	return (bake.direction_at(time, loop_mode) < 0) != (speed_scale < 0.0)


func _has_run_out() -> bool:
	return loop_mode == Animation.LOOP_NONE and (time <= bake.start if speed_scale < 0.0 else time >= bake.end)
