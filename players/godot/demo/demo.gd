extends Node3D
## A cart laps a baked track. Space pauses it, and the left and right keys choose its direction.
##
## To bake the track again: npx motion-tables bake lap.json -o lap.mtbl

@onready var _cart: MotionFollower3D = $Cart
@onready var _label: Label = $Label


func _ready() -> void:
	var track := ImmediateMesh.new()
	track.surface_begin(Mesh.PRIMITIVE_LINE_STRIP)
	for step: int in 201:
		track.surface_add_vertex(_cart.bake.position_at(lerpf(_cart.bake.start, _cart.bake.end, step / 200.0)))
	track.surface_end()
	($Track as MeshInstance3D).mesh = track


func _unhandled_input(event: InputEvent) -> void:
	if event.is_action_pressed("ui_left"):
		_cart.speed_scale = -1.0
	elif event.is_action_pressed("ui_right"):
		_cart.speed_scale = 1.0
	elif event.is_action_pressed("ui_select") and _cart.is_playing():
		_cart.pause()
	elif event.is_action_pressed("ui_select"):
		_cart.play()


func _on_cart_marker_reached(marker: StringName) -> void:
	_label.text = "Passed: %s" % marker
