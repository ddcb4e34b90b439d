## One simulation node. Each step draws its grids into other viewports than those that it reads.
extends Node

const Area := preload("area.gd")
## Sets of viewports. Each is drawn once in a frame at most, so a frame has two or three steps.
const SLOTS := 3

@export var material: ShaderMaterial
@export var area: Area
@export var grid_count := 1
@export_enum("zero", "clamp", "wrap") var edges := 0
@export var step_rate := 60.0
@export var warm_up := 0

var _rectangles := {}
var _slot := -1
var _step_index := 0

@onready var _steps_due := float(warm_up)


## Nests the viewports of a slot in [param outer], and returns the innermost.
func add_viewports(slot: int, outer: Node) -> Node:
	for grid in grid_count:
		var viewport := SubViewport.new()
		viewport.size = 2 * Vector2i(area.resolution, area.resolution + 1)
		viewport.disable_3d = true
		viewport.transparent_bg = true
		viewport.render_target_update_mode = SubViewport.UPDATE_DISABLED
		var rectangle := ColorRect.new()
		rectangle.size = viewport.size
		rectangle.material = material.duplicate()
		viewport.add_child(rectangle)
		outer.add_child(viewport)
		outer = viewport
		_rectangles[Vector2i(slot, grid)] = rectangle
	return outer


## Counts the steps that are due. If the game cannot keep up, the simulation slows down.
func advance(seconds: float) -> void:
	_steps_due = minf(_steps_due + seconds * step_rate, maxf(_steps_due, SLOTS + 1.0))


func is_due() -> bool:
	return _steps_due > 0.999


## Takes a step if one is due and can go into this slot. Returns the new grids, or else none.
func step_into(slot: int, followed: Vector3) -> Array[Texture2D]:
	var textures: Array[Texture2D] = []
	if slot == _slot or not is_due():
		return textures
	var corner := area.corner(followed)
	var placement := Vector4(corner.x, corner.y, area.resolution / area.size, edges)
	for grid in grid_count:
		var rectangle: ColorRect = _rectangles[Vector2i(slot, grid)]
		var own: ShaderMaterial = rectangle.material
		for uniform: Dictionary in material.shader.get_shader_uniform_list():
			own.set_shader_parameter(uniform.name, material.get_shader_parameter(uniform.name))
		own.set_shader_parameter("dunelab_step_placement", placement)
		own.set_shader_parameter("dunelab_step_cells", area.resolution)
		own.set_shader_parameter("dunelab_step_index", _step_index)
		own.set_shader_parameter("dunelab_grid_index", grid)
		var viewport: SubViewport = rectangle.get_parent()
		viewport.render_target_update_mode = SubViewport.UPDATE_ONCE
		textures.append(viewport.get_texture())
	_slot = slot
	_step_index += 1
	_steps_due -= 1.0
	return textures
