extends Node
## Uses the add-on as a game would, and prints what came of each use.
##
## line.mtbl runs from (0, 0) to (8, 0) in 4 s from a Unix time, with the markers S, m (at 1 s) and E.

const START: float = 1766200000.0

var _seen: Dictionary = {}
var _events: Array = []


func _ready() -> void:
	for follower: Node in [MotionFollower2D.new(), MotionFollower3D.new()]:
		_seen[follower.get_class()] = _use_controls(follower)
		follower.free()
	_seen["turned parents"] = _under_turned_parents()
	_seen["stored"] = _store_and_pack()
	_seen["faults"] = [MotionBake.from_file("res://none.mtbl").error, MotionBake.from_bytes([]).position_at(1.0).x]
	_seen["twin"] = _use_copy()
	_seen["frames"] = await _play_in_frames()
	_seen["demo"] = await _run_demo()
	_seen["service"] = await _ask_service()
	print(JSON.stringify(_seen))
	get_tree().quit()


## Where the follower is, which way its +x points, its speed along x, and the signals since the last look.
func _look(follower: Node) -> String:
	var facing: float = follower.global_transform.x.x if follower is Node2D else follower.global_basis.x.x
	var numbers: Array = [follower.global_position.x, facing, follower.get_velocity().x]
	var words: Array = numbers.map(func(value: float) -> String: return str(roundi(value))) + _events
	_events = []
	return " ".join(words)


func _use_controls(follower: Node) -> Dictionary:
	var looks: Dictionary = {}
	follower.bake = load("res://line.mtbl")
	follower.marker_reached.connect(func(marker: StringName) -> void: _events.append(marker))
	follower.finished.connect(func() -> void: _events.append("finished"))
	add_child(follower)
	follower.advance(1.5)
	looks["plays"] = _look(follower)
	follower.pause()
	follower.seek(START + 0.5)
	looks["seeks"] = _look(follower)
	follower.play()
	follower.advance(60.0)
	follower.advance(1.0)
	looks["ends"] = _look(follower)
	follower.play()
	follower.speed_scale = 2.0
	follower.advance(1.0)
	looks["starts again"] = _look(follower)
	follower.loop_mode = Animation.LOOP_LINEAR
	follower.advance(1.5)
	looks["loops"] = _look(follower)
	follower.loop_mode = Animation.LOOP_PINGPONG
	follower.face_travel = true
	follower.advance(2.0)
	looks["returns"] = _look(follower)
	follower.loop_mode = Animation.LOOP_NONE
	follower.speed_scale = -1.0
	follower.advance(2.5)
	looks["reverses"] = _look(follower)
	follower.advance(2.5)
	looks["ends at the start"] = _look(follower)
	return looks


func _under_turned_parents() -> Array:
	var looks: Array = []
	for pair: Array in [[Node2D.new(), MotionFollower2D.new()], [Node3D.new(), MotionFollower3D.new()]]:
		var parent: Node = pair[0]
		var follower: Node = pair[1]
		parent.position.x = 100.0
		parent.rotation = PI if parent is Node2D else Vector3(0, PI, 0)
		follower.scale *= 3.0
		follower.bake = load("res://line.mtbl")
		parent.add_child(follower)
		add_child(parent)
		for is_global: bool in [true, false]:
			follower.global_space = is_global
			follower.seek(START + 2.0)
			looks.append(_look(follower))
		parent.free()
	return looks


func _use_copy() -> Array:
	var original := MotionFollower3D.new()
	original.bake = load("res://line.mtbl")
	var copy: MotionFollower3D = original.duplicate()
	add_child(original)
	add_child(copy)
	copy.advance(1.0)
	return [roundi(original.position.x), roundi(copy.position.x)]


## An export puts a file into a pack, and may save it anew as a binary resource.
func _store_and_pack() -> Array:
	var packer := PCKPacker.new()
	packer.pck_start("res://game.pck")
	ResourceSaver.save(load("res://line.mtbl").duplicate(), "res://saved.res")
	packer.add_file("res://packed/line.mtbl", "res://line.mtbl")
	packer.add_file("res://packed/line.res", "res://saved.res")
	packer.flush()
	ProjectSettings.load_resource_pack("res://game.pck")
	var looks: Array = []
	for bake: MotionBake in [load("res://packed/line.mtbl"), load("res://packed/line.res")]:
		looks.append([roundi(bake.position_at(START + 3.0).x), bake.get_marker_names()])
	return looks


func _play_in_frames() -> Array:
	var ends: Array = []
	for in_physics: bool in [false, true]:
		var follower := MotionFollower3D.new()
		follower.bake = load("res://line.mtbl")
		follower.speed_scale = 40.0
		follower.use_physics_process = in_physics
		add_child(follower)
		await follower.finished
		ends.append([roundi(follower.position.x), Engine.is_in_physics_frame()])
	return ends


func _run_demo() -> String:
	var demo: Node = (load("res://demo/demo.tscn") as PackedScene).instantiate()
	add_child(demo)
	await demo.get_node("Cart").marker_reached
	return demo.get_node("Label").text


func _ask_service() -> Array:
	var walker: MotionFollower3D = load("res://demo/walker.gd").new()
	walker.service_url = FileAccess.get_file_as_string("res://service.txt")
	walker.corner_radius = 2.0
	walker.walking_speed = 100.0
	add_child(walker)
	walker.walk(PackedVector3Array([Vector3.ZERO, Vector3(10, 0, 0), Vector3(10, 0, 10)]))
	await walker.finished
	walker.walking_speed = -1.0
	walker.walk(PackedVector3Array([Vector3.ZERO, Vector3.ONE]))
	var refusal: String = await walker.failed
	return [100.0 * walker.bake.end, walker.position.z, -walker.basis.z.z, refusal]
