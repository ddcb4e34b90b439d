## Opens the exported scene of each job in jobs.json, and prints a report with its picture.
##
## A job has a `folder`, and may have `parameters` to set, a `sun` to turn toward, the place of a
## `box`, and a `ray` to drop at an X and a Z. With `is_plain`, the ground's material is drawn on a
## fine plane, without sky, glow or shadows. With `saved`, the files of that folder replace those
## of the running scene. For one second, a `ball` of this radius, sink and speed rolls along +X from
## the origin, or a `key` is held. Without `has_curve`, the tone curve is taken off.
extends Node

const SIZE := Vector2i(640, 360)
const WRITABLE := "user://export"


func _ready() -> void:
	Engine.time_scale = 0.0
	for job: Dictionary in JSON.parse_string(FileAccess.get_file_as_string("res://jobs.json")):
		var viewport := SubViewport.new()
		viewport.size = SIZE
		viewport.own_world_3d = true
		viewport.render_target_update_mode = SubViewport.UPDATE_DISABLED
		viewport.add_child(_scene_for(job))
		add_child(viewport)
		if job.has("saved"):
			await _replace_files(job.saved)
		if job.has("ball"):
			await _roll(job.ball, viewport)
		if job.has("key"):
			await _hold(job.key)
		# A scene's first frame has no particles, and in the Mobile renderer no shadows.
		var is_mobile := RenderingServer.get_current_rendering_method() == "mobile"
		for _frame in job.get("frames", 3 if is_mobile else 1):
			viewport.render_target_update_mode = SubViewport.UPDATE_ONCE
			await RenderingServer.frame_post_draw
		var picture := viewport.get_texture().get_image()
		picture.convert(Image.FORMAT_RGBA8)
		var report := {
			"picture": Marshalls.raw_to_base64(picture.save_png_to_buffer()),
			"parameters": _material(job).shader.get_shader_uniform_list(true),
		}
		if job.has("ray"):
			await get_tree().physics_frame
			report["height"] = _height_at(viewport, job.ray[0], job.ray[1])
		if job.has("ball"):
			var grid: Texture2D = _material(job).get_shader_parameter("dunelab_grid_0_0")
			report["lifts"] = _first_numbers(grid)
		if job.has("key"):
			var player: Node3D = viewport.get_child(0).get_node("Player")
			report["player"] = [player.position.x, player.position.y, player.position.z]
		print("report ", JSON.stringify(report))
		viewport.free()
	print("done")
	if not OS.has_feature("web"):
		get_tree().quit()


func _material(job: Dictionary) -> ShaderMaterial:
	return load("res://%s/ground.tres" % job.folder)


func _scene_for(job: Dictionary) -> Node:
	var folder: String = "res://" + job.folder
	if job.has("saved"):
		_copy(folder, WRITABLE)
		folder = WRITABLE
	var scene: Node = load(folder + "/scene.tscn").instantiate()
	var sun: DirectionalLight3D = scene.get_node("Sun")
	if not job.get("has_curve", false):
		var environment: Environment = scene.get_node("Environment").environment
		environment.tonemap_mode = Environment.TONE_MAPPER_LINEAR
		environment.adjustment_enabled = false
	if job.get("is_plain", false):
		var material := _material(job)
		var parameters: Dictionary = job.get("parameters", {})
		for key: String in parameters:
			var value: Variant = parameters[key]
			material.set_shader_parameter(key, Color(value) if value is String else value)
		var plane := PlaneMesh.new()
		plane.size = Vector2(36, 36)
		plane.center_offset = Vector3(18, 0, 0)
		plane.subdivide_width = 287
		plane.subdivide_depth = 287
		plane.material = material
		scene.get_node("Terrain/Mesh").mesh = plane
		# The Compatibility renderer leaks the textures of a sky that is freed before the next frame.
		scene.set_meta("environment", scene.get_node("Environment").environment)
		scene.get_node("Environment").free()
		scene.get_node("Surroundings").free()
		sun.shadow_enabled = job.has("box")
	if job.has("sun"):
		sun.basis = Basis.looking_at(-_vector(job.sun))
	if job.has("box"):
		var box := MeshInstance3D.new()
		box.mesh = BoxMesh.new()
		box.position = _vector(job.box)
		box.scale = Vector3(2, 2, 2)
		scene.add_child(box)
	return scene


## Rolls a ball for one second, during which only the simulations' own viewports are drawn.
func _roll(ball: Dictionary, viewport: SubViewport) -> void:
	var sphere := MeshInstance3D.new()
	sphere.mesh = SphereMesh.new()
	sphere.scale = 2.0 * ball.radius * Vector3.ONE
	sphere.layers = 0
	sphere.add_to_group("presses_ground")
	viewport.add_child(sphere)
	for step in 30:
		sphere.position = Vector3(ball.speed * (step + 1) / 30.0, ball.radius - ball.sink, 0.0)
		viewport.get_child(0).get_node("Simulation").advance(1.0 / 30.0)
		await RenderingServer.frame_post_draw


func _hold(key: String) -> void:
	_press(key, true)
	Engine.time_scale = 1.0
	for _tick in Engine.physics_ticks_per_second:
		await get_tree().physics_frame
	Engine.time_scale = 0.0
	_press(key, false)


func _press(key: String, is_pressed: bool) -> void:
	var event := InputEventKey.new()
	event.physical_keycode = OS.find_keycode_from_string(key)
	event.pressed = is_pressed
	Input.parse_input_event(event)


## The first number of each cell across the middle of a grid, along Z.
func _first_numbers(grid: Texture2D) -> Array:
	var image := grid.get_image()
	var bytes := image.get_data()
	var width := image.get_width()
	var cell := func(row: int) -> float: return bytes.decode_float(8 * row * width + 2 * width)
	return range(width >> 1).map(cell)


## Returns once the ground's shader has been reloaded.
func _replace_files(folder: String) -> void:
	var shader: Shader = load(WRITABLE + "/ground.gdshader")
	var code := shader.code
	_copy("res://" + folder, WRITABLE)
	var deadline := Time.get_ticks_msec() + 30000
	while shader.code == code and Time.get_ticks_msec() < deadline:
		await get_tree().process_frame


func _copy(from: String, to: String) -> void:
	DirAccess.make_dir_recursive_absolute(to)
	for file in DirAccess.get_files_at(from) + PackedStringArray([".dunelab-export.json"]):
		var copy := FileAccess.open(to.path_join(file), FileAccess.WRITE)
		copy.store_buffer(FileAccess.get_file_as_bytes(from.path_join(file)))
		copy.close()


func _height_at(viewport: Viewport, x: float, z: float) -> float:
	var ray := PhysicsRayQueryParameters3D.create(Vector3(x, 900, z), Vector3(x, -900, z))
	return viewport.find_world_3d().direct_space_state.intersect_ray(ray).position.y


func _vector(numbers: Array) -> Vector3:
	return Vector3(numbers[0], numbers[1], numbers[2])
