extends Node
## Tells how many seconds of game time the follower in example.gd takes over track.mtbl.

var _seconds: float = 0.0


func _ready() -> void:
	var follower: MotionFollower3D = load("res://example.gd").new()
	follower.bake = load("res://track.mtbl")
	add_child(follower)
	await follower.finished
	print(JSON.stringify([_seconds]))
	get_tree().quit()


func _process(delta: float) -> void:
	_seconds += delta
