extends Node
## Runs level.tscn with a follower beside its PathFollow3D, and tells how far the two ever part.

const SPEED: float = 12.0


func _ready() -> void:
	var level: Node = (load("res://level.tscn") as PackedScene).instantiate()
	add_child(level)
	var track: Path3D = level.get_node("Circuit/Track")
	var theirs: PathFollow3D = track.get_node("Car")
	# The engine's own chords must be finer than the bounds.
	track.curve.bake_interval = 0.02
	var ours := MotionFollower3D.new()
	ours.bake = load("res://track.mtbl")
	ours.loop_mode = Animation.LOOP_LINEAR
	track.add_child(ours)

	var worst: Dictionary = {"gap": 0.0, "angle": 0.0, "laps": 0.0}
	while ours.get_time() < 2.2 * ours.bake.end:
		ours.advance(1.0 / 60.0)
		theirs.progress = SPEED * ours.get_time()
		var turn: Quaternion = Quaternion(theirs.global_basis.orthonormalized().inverse() * ours.global_basis)
		worst["gap"] = maxf(worst["gap"], ours.global_position.distance_to(theirs.global_position))
		worst["angle"] = maxf(worst["angle"], 2.0 * asin(Vector3(turn.x, turn.y, turn.z).length()))
	worst["laps"] = SPEED * ours.get_time() / track.curve.get_baked_length()
	print(JSON.stringify(worst))
	get_tree().quit()
