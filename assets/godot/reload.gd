## While the game runs, reloads the files that `dunelab export --watch` has rewritten.
##
## The editor reloads its own copies. A shipped game lacks the record, so this does nothing there.
extends Node

const RECORD := ".dunelab-export.json"
const INTERVAL_MSEC := 250

var _checksums := {}
var _next_check_msec := 0

@onready var _folder: String = get_script().resource_path.get_base_dir()


func _ready() -> void:
	process_mode = Node.PROCESS_MODE_ALWAYS
	_checksums = _read_record()
	set_process(not _checksums.is_empty())


func _process(_delta: float) -> void:
	if Time.get_ticks_msec() < _next_check_msec:
		return
	_next_check_msec = Time.get_ticks_msec() + INTERVAL_MSEC
	var record := _read_record()
	# A material must find its parameters in the new shader.
	for extension: String in ["gdshader", "tres", "tscn"]:
		for file: String in record:
			# A file has two checksums while it is being replaced.
			var is_new: bool = record[file].size() == 1 and record[file] != _checksums.get(file, [])
			if is_new and file.get_extension() == extension:
				_checksums[file] = record[file]
				_reload(_folder.path_join(file))


func _reload(path: String) -> void:
	if path.get_extension() == "tscn":
		_copy_light(ResourceLoader.load(path, "", ResourceLoader.CACHE_MODE_IGNORE).instantiate())
	elif ResourceLoader.has_cached(path):
		ResourceLoader.load(path, "", ResourceLoader.CACHE_MODE_REPLACE)


# Only the sun and the environment: the rest of a new scene would undo what happened in the game.
func _copy_light(scene: Node) -> void:
	for part: Array in [["Sun", "transform"], ["Environment", "environment"]]:
		var running := get_parent().get_node_or_null(part[0])
		var exported := scene.get_node_or_null(part[0])
		if running and exported:
			running.set(part[1], exported.get(part[1]))
	scene.free()


func _read_record() -> Dictionary:
	var json := JSON.new()
	var error := json.parse(FileAccess.get_file_as_string(_folder.path_join(RECORD)))
	return json.data if error == OK and json.data is Dictionary else {}
