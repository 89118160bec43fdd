extends Node
## Times a MotionFollower3D and a PathFollow3D on level.tscn's track, as suites/engines.mjs describes.

const ROUNDS: int = 21

var _times: PackedFloat64Array = FileAccess.get_file_as_bytes("res://0.times").to_float64_array()


func _ready() -> void:
	var level: Node = (load("res://level.tscn") as PackedScene).instantiate()
	add_child(level)
	var theirs: PathFollow3D = level.get_node("Circuit/Track/Car")
	var ours := MotionFollower3D.new()
	ours.bake = load("res://0.mtbl")
	level.add_child(ours)

	# The bake's speed is 1, so a time is also a distance.
	var movers: Array[Callable] = [ours.seek, theirs.set_progress]
	var nanoseconds: Array = [[], []]
	for _round: int in ROUNDS:
		for side: int in 2:
			var move: Callable = movers[side]
			var start: int = Time.get_ticks_usec()
			for time: float in _times:
				move.call(time)
			nanoseconds[side].append(1000.0 * (Time.get_ticks_usec() - start) / _times.size())
	for side: int in 2:
		var poses: Array = _poses(theirs if side else ours, movers[side])
		print(JSON.stringify({"nanoseconds": nanoseconds[side], "poses": poses}, "", true, true))
	get_tree().quit()


func _poses(node: Node3D, move: Callable) -> Array:
	var poses: Array = []
	for time: float in _times:
		move.call(time)
		var p: Vector3 = node.global_position
		var q: Quaternion = node.global_basis.get_rotation_quaternion()
		poses.append_array([p.x, p.y, p.z, q.x, q.y, q.z, q.w])
	return poses
