@tool
class_name MotionBakeLoader
extends ResourceFormatLoader
## Makes a [code].mtbl[/code] file a resource, which the editor lists and exports. Godot registers
## this loader by its class name.

const EXTENSION: String = "mtbl"


func _get_recognized_extensions() -> PackedStringArray:
	return PackedStringArray([EXTENSION])


func _handles_type(type: StringName) -> bool:
	return type == &"Resource" or type == &"MotionBake"


func _get_resource_type(path: String) -> String:
	return "Resource" if path.get_extension().to_lower() == EXTENSION else ""


func _get_resource_script_class(path: String) -> String:
	return "MotionBake" if _get_resource_type(path) else ""


func _load(path: String, _original_path: String, _use_sub_threads: bool, _cache_mode: int) -> Variant:
	var bake := MotionBake.from_file(path)
	if bake.error:
		push_error("%s: %s" % [path, bake.error])
		return ERR_FILE_CORRUPT
	return bake
