extends Node
## Tells where the engine puts each path of 0.tscn and on, and how a PathFollow3D turns on it.

const STEPS: int = 40


func _ready() -> void:
	var i: int = 0
	while ResourceLoader.exists("res://%d.tscn" % i):
		var scene: Node = (load("res://%d.tscn" % i) as PackedScene).instantiate()
		add_child(scene)
		var path: Node = scene.find_child("Path", true, false)
		print(JSON.stringify(_survey_3d(path) if path is Path3D else _survey_2d(path), "", true, true))
		scene.free()
		i += 1
	get_tree().quit()


func _survey_2d(path: Path2D) -> Dictionary:
	var points: Array = []
	var to_world: Transform2D = path.global_transform
	for step: int in STEPS + 1:
		var point: Vector2 = to_world * path.curve.samplef((path.curve.point_count - 1.0) * step / STEPS)
		points.append([point.x, point.y])
	return {"points": points}


func _survey_3d(path: Path3D) -> Dictionary:
	var follower: PathFollow3D = path.get_node("Follow")
	path.curve.bake_interval = 0.01
	follower.loop = false
	var survey: Dictionary = {"points": [], "ups": [], "backs": []}
	for step: int in STEPS + 1:
		follower.progress_ratio = (step + 0.5) / (STEPS + 1.0)
		var pose: Transform3D = follower.global_transform.orthonormalized()
		var vectors: Dictionary = {"points": pose.origin, "ups": pose.basis.y, "backs": pose.basis.z}
		for key: String in vectors:
			survey[key].append([vectors[key].x, vectors[key].y, vectors[key].z])
	return survey
