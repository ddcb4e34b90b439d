## Gives each mesh below it a collision shape when the game starts, so that no file need hold one.
extends StaticBody3D

## Scattered copies that are smaller than this many metres are walked through.
@export var min_size := 0.4


func _ready() -> void:
	var shapes := {}
	for child in get_children():
		if child is MeshInstance3D:
			if not shapes.has(child.mesh):
				shapes[child.mesh] = child.mesh.create_trimesh_shape()
			_add_shape(shapes[child.mesh], child.transform)
		elif child is MultiMeshInstance3D:
			_add_copies(child.multimesh)


func _add_copies(copies: MultiMesh) -> void:
	var hull := copies.mesh.create_convex_shape()
	for index in copies.instance_count:
		var place := copies.get_instance_transform(index)
		if (place * copies.mesh.get_aabb()).get_longest_axis_size() >= min_size:
			_add_shape(hull, place)


func _add_shape(shape: Shape3D, place: Transform3D) -> void:
	if shape is ConcavePolygonShape3D:
		shape.backface_collision = true
	var shape_owner := create_shape_owner(self)
	shape_owner_set_transform(shape_owner, place)
	shape_owner_add_shape(shape_owner, shape)
