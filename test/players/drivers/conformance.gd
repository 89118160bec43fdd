extends Node
## Plays 0.mtbl and on, as support/conformance.ts describes.

var _markers: String


func _ready() -> void:
	var i: int = 0
	while FileAccess.file_exists("res://%d.mtbl" % i):
		var bake := MotionBake.from_file("res://%d.mtbl" % i)
		var times: PackedFloat64Array = FileAccess.get_file_as_bytes("res://%d.times" % i).to_float64_array()
		print(JSON.stringify({"error": bake.error.to_utf8_buffer().hex_encode()} if bake.error else _play(bake, times)))
		i += 1
	get_tree().quit()


func _play(bake: MotionBake, times: PackedFloat64Array) -> Dictionary:
	var numbers := PackedFloat64Array()
	_markers = ""
	for mode: Animation.LoopMode in [Animation.LOOP_NONE, Animation.LOOP_LINEAR, Animation.LOOP_PINGPONG]:
		var before: float = times[0]
		for time: float in times:
			for axis: int in 3:
				numbers.append(bake.origin[axis] + bake.offset_at(time, mode)[axis])
			for axis: int in 3:
				numbers.append(bake.velocity_at(time, mode)[axis])
			for face_travel: bool in [false, true]:
				var q: Quaternion = bake.rotation_at(time, mode, face_travel)
				numbers.append_array([q.x, q.y, q.z, q.w])
			numbers.append(bake.angle_at(time, mode, true))
			bake.visit_markers(before, time, mode, _note)
			_markers += "|"
			before = time
	return {"numbers": numbers.to_byte_array().hex_encode(), "markers": _markers.to_utf8_buffer().hex_encode()}


func _note(marker: StringName) -> void:
	_markers += "%s;" % marker
