## Runs the look's simulations, and gives their results to its materials.
##
## Add a node to the group "presses_ground", and all meshes below it leave their shape in the
## ground. This scene must stay at the world's origin.
extends Node3D

const Contact := preload("contact.gd")
const Grid := preload("grid.gd")
const Area := preload("area.gd")
## Metres a second at which a node goes downhill when it begins to slide, and when it fully does.
const SLIDE_SPEEDS := Vector2(0.6, 1.5)
## The most cells along a side of the fine mesh.
const MAX_DETAIL_CELLS := 512
## The ground's shader knows the fine mesh by this vertex colour.
const DETAIL_COLOR := Color(1.0, 0.0, 1.0, 0.0)

## The grids stay around this node, and the graph's nodes take it for their walker. Left empty, it
## is the first node of the group, or else the player.
@export var follow: Node3D
@export var group := &"presses_ground"
@export var sun := ^"../Sun"
@export var player := ^"../Player"
## The nodes of this scene that press the ground.
@export var models: Array[NodePath]
## The materials that read a simulation, a contact or a walker.
@export var materials: Array[ShaderMaterial]
@export var terrain: Texture2D
@export var terrain_cell := 1.0
## Where the ground has a fine mesh, and where meshes can press it.
@export var area: Area
@export var ground_material: ShaderMaterial
@export var contact_material: ShaderMaterial

var _grids: Array[Grid] = []
var _contact: Contact
var _detail: MeshInstance3D
var _seconds := 0.0
var _last_position := Vector3.INF


func _ready() -> void:
	_grids.assign(get_children().filter(func(child: Node) -> bool: return child is Grid))
	# Godot draws a viewport before the one that holds it, so they are nested from last to first.
	var outer: Node = self
	for slot in range(Grid.SLOTS - 1, -1, -1):
		for index in range(_grids.size() - 1, -1, -1):
			outer = _grids[index].add_viewports(slot, outer)
	if contact_material:
		_contact = Contact.new(area, contact_material)
		outer.add_child(_contact)
	if area and ground_material:
		_add_detail()
	RenderingServer.frame_pre_draw.connect(_take_steps)


func _process(delta: float) -> void:
	advance(delta)


## Lets time pass. The steps are taken when the next frame is drawn.
func advance(seconds: float) -> void:
	_seconds += seconds


func _take_steps() -> void:
	var followed := _followed() if is_inside_tree() else null
	if not followed:
		return
	var at := followed.global_position
	_share_terrain()
	_share_view_and_walker(followed)
	for grid in _grids:
		grid.advance(_seconds)
	_seconds = 0.0
	if not _grids.is_empty() and not _grids.any(func(grid: Grid) -> bool: return grid.is_due()):
		return
	if _contact:
		var pressing := get_tree().get_nodes_in_group(group) + models.map(get_node_or_null)
		_contact.draw_meshes(pressing, at)
		var corner := area.corner(at)
		_share("dunelab_contact", _contact.get_texture())
		_share("dunelab_contact_area", Vector3(corner.x, corner.y, area.resolution / area.size))
	if _detail:
		var middle := area.corner(at) + 0.5 * area.size * Vector2.ONE
		_detail.global_position = Vector3(middle.x, 0.0, middle.y)
		_detail.force_update_transform()
		_share("dunelab_detail_area", Vector3(middle.x, middle.y, 0.5 * area.size))
	for slot in Grid.SLOTS:
		for index in _grids.size():
			var textures := _grids[index].step_into(slot, at)
			for grid in textures.size():
				_share("dunelab_grid_%d_%d" % [index, grid], textures[grid])


func _followed() -> Node3D:
	if is_instance_valid(follow) and follow.is_inside_tree():
		return follow
	for node: Node in get_tree().get_nodes_in_group(group) + [get_node_or_null(player)]:
		if node is Node3D:
			return node
	return get_viewport().get_camera_3d()


# Called in every frame, since a reloaded material loses these parameters.
func _share_terrain() -> void:
	_share("dunelab_terrain", terrain)
	_share("dunelab_terrain_cell", terrain_cell)
	_share("terrain_heights", terrain)
	_share("ground_shape_terrain_grid", Vector2i(terrain.get_size()))
	_share("ground_shape_terrain_cell", terrain_cell)
	_share("ground_shape_terrain_repeats", 1)
	_share("ground_shape_backdrop_grid", Vector2i(2, 2))
	_share("ground_shape_backdrop_cell", 1.0)


func _share_view_and_walker(followed: Node3D) -> void:
	var camera := get_viewport().get_camera_3d()
	if camera:
		_share("dunelab_step_eye", camera.global_position)
		_share("dunelab_step_forward", -camera.global_basis.z)
	var light: Node3D = get_node_or_null(sun)
	_share("dunelab_step_sun", light.global_basis.z if light else Vector3.UP)
	var at := followed.global_position
	_share("dunelab_followed_position", at)
	_share("dunelab_followed_ground", Vector2(at.x, at.z))
	if _seconds <= 0.0:
		return
	var velocity := (at - _last_position) / _seconds if _last_position.is_finite() else Vector3.ZERO
	var slide := 0.0
	_last_position = at
	# A body moves only in physics ticks, which not every frame has.
	if followed is CharacterBody3D:
		velocity = followed.get_real_velocity()
	elif followed is RigidBody3D:
		velocity = followed.linear_velocity
	if followed is not CharacterBody3D or followed.is_on_floor():
		slide = smoothstep(SLIDE_SPEEDS.x, SLIDE_SPEEDS.y, -velocity.y)
	_share("dunelab_followed_velocity", velocity)
	_share("dunelab_followed_slide", slide)


func _share(parameter: StringName, value: Variant) -> void:
	for material in materials:
		material.set_shader_parameter(parameter, value)


func _add_detail() -> void:
	var plane := PlaneMesh.new()
	plane.size = area.size * Vector2.ONE
	plane.subdivide_width = mini(area.resolution, MAX_DETAIL_CELLS) - 1
	plane.subdivide_depth = plane.subdivide_width
	var arrays := plane.get_mesh_arrays()
	var colors := PackedColorArray()
	colors.resize(arrays[Mesh.ARRAY_VERTEX].size())
	colors.fill(DETAIL_COLOR)
	arrays[Mesh.ARRAY_COLOR] = colors
	_detail = MeshInstance3D.new()
	_detail.name = "Detail"
	_detail.mesh = ArrayMesh.new()
	_detail.mesh.add_surface_from_arrays(Mesh.PRIMITIVE_TRIANGLES, arrays)
	_detail.material_override = ground_material
	# The shader sets the heights, so the box must allow any.
	_detail.custom_aabb = plane.get_aabb().expand(Vector3.UP * 1e4).expand(Vector3.DOWN * 1e4)
	add_child(_detail)
