extends MotionFollower3D
## Asks a running service for its bake: call [method walk] with the corners of a navigation path.

## Emitted with the reason if there is no bake to play.
signal failed(reason: String)

@export var service_url: String = "http://localhost:3000"
@export var walking_speed: float = 1.5
@export var corner_radius: float = 0.5

var _request := HTTPRequest.new()


func _ready() -> void:
	_request.timeout = 10.0
	_request.request_completed.connect(_on_reply)
	add_child(_request)


func walk(corners: PackedVector3Array) -> void:
	var points: Array = []
	for corner: Vector3 in corners:
		points.append([corner.x, corner.y, corner.z])
	var body: String = JSON.stringify({
		"curve": {"type": "polyline", "points": points, "cornerRadius": corner_radius},
		"timing": {"type": "constant", "speed": walking_speed},
		"orientation": {"mode": "yaw", "forward": "-z"},
		"maxError": 0.005,
		"format": "binary",
		"precision": "packed",
	})
	# A newer order replaces one that is still on its way.
	_request.cancel_request()
	var headers := PackedStringArray(["content-type: application/json"])
	var status: Error = _request.request(service_url + "/v1/bake", headers, HTTPClient.METHOD_POST, body)
	if status != OK:
		failed.emit(error_string(status))


func _on_reply(result: int, status: int, _headers: PackedStringArray, body: PackedByteArray) -> void:
	if result != HTTPRequest.RESULT_SUCCESS:
		failed.emit("%s did not answer." % service_url)
	elif status != HTTPClient.RESPONSE_OK:
		failed.emit(body.get_string_from_utf8())
	else:
		bake = MotionBake.from_bytes(body)
		if bake.error:
			failed.emit(bake.error)
		else:
			play()
