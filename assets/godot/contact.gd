## Draws copies of meshes from below, with their depth in the ground.
extends SubViewport

const Area := preload("area.gd")
## A mesh that moves is drawn along its way since the last step, at about this spacing in metres.
const SWEEP_SPACING := 0.08
const MAX_SWEEP_COPIES := 64
## A mesh that has moved further has jumped, and leaves no trail.
const JUMP_METRES := 10.0
## Metres below and above the followed node within which meshes count.
const REACH := 200.0

var _area: Area
var _material: Material
var _camera := Camera3D.new()
var _copies: Array[RID] = []
var _last_transforms := {}


func _init(area: Area, material: Material) -> void:
	_area = area
	_material = material
	size = area.resolution * Vector2i.ONE
	own_world_3d = true
	transparent_bg = true
	render_target_update_mode = UPDATE_DISABLED
	mesh_lod_threshold = 0.0
	_camera.set_orthogonal(area.size, 0.1, 2.0 * REACH)
	_camera.basis = Basis.looking_at(Vector3.UP, Vector3.BACK)
	_camera.environment = Environment.new()
	add_child(_camera)


func _exit_tree() -> void:
	_free_copies()


## Draws the meshes that are among [param nodes] or below them, in the next frame.
func draw_meshes(nodes: Array, followed: Vector3) -> void:
	var middle := _area.corner(followed) + 0.5 * _area.size * Vector2.ONE
	_camera.position = Vector3(middle.x, followed.y - REACH, middle.y)
	_camera.force_update_transform()
	_free_copies()
	var transforms := {}
	for node: Node in nodes.filter(is_instance_valid):
		for mesh: Node in node.find_children("*", "GeometryInstance3D", true, false) + [node]:
			if _has_shape(mesh) and mesh.is_visible_in_tree():
				var id := mesh.get_instance_id()
				transforms[id] = mesh.global_transform
				_sweep(mesh, _last_transforms.get(id, transforms[id]))
	_last_transforms = transforms
	render_target_update_mode = UPDATE_ONCE


func _has_shape(node: Node) -> bool:
	return node is MeshInstance3D or node is MultiMeshInstance3D or node.is_class("CSGShape3D")


func _sweep(mesh: GeometryInstance3D, before: Transform3D) -> void:
	var now := mesh.global_transform
	var moved := now.origin.distance_to(before.origin)
	var count := clampi(ceili(moved / SWEEP_SPACING), 1, MAX_SWEEP_COPIES)
	for index in count if moved < JUMP_METRES else 1:
		var copy := RenderingServer.instance_create2(mesh.get_base(), find_world_3d().scenario)
		_copies.append(copy)
		var origin := now.origin.lerp(before.origin, float(index) / count)
		RenderingServer.instance_set_transform(copy, Transform3D(now.basis, origin))
		RenderingServer.instance_geometry_set_material_override(copy, _material.get_rid())
		if mesh is MeshInstance3D and mesh.mesh:
			_copy_pose(mesh, copy)


func _copy_pose(mesh: MeshInstance3D, copy: RID) -> void:
	if mesh.get_skin_reference():
		RenderingServer.instance_attach_skeleton(copy, mesh.get_skin_reference().get_skeleton())
	for shape in mesh.get_blend_shape_count():
		var weight := mesh.get_blend_shape_value(shape)
		RenderingServer.instance_set_blend_shape_weight(copy, shape, weight)


func _free_copies() -> void:
	for copy in _copies:
		RenderingServer.free_rid(copy)
	_copies.clear()
