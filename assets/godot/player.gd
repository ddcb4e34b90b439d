## Walks with W, A, S and D or the arrow keys, and slides down steep faces. Its +X is ahead.
##
## It waits for the first key, and only while its camera is the current one. So it stays out of
## the way of your own character and camera.
extends CharacterBody3D

const GRAVITY := 9.81

@export var camera := ^"../Camera"
## Where the camera stays, and what it looks at, as the player faces +X.
@export var camera_position := Vector3(-6.5, 2.6, 0.0)
@export var camera_target := Vector3(0.0, 1.0, 0.0)
## In metres a second.
@export var speed := 1.4
@export var slide_speed := 9.0
@export_range(0.0, 90.0, 0.1, "radians_as_degrees") var slide_slope := 0.3

var _has_started := false
var _walking := 0.0
var _sliding := 0.0

@onready var _camera: Camera3D = get_node_or_null(camera)
@onready var _camera_heading := rotation.y


func _physics_process(delta: float) -> void:
	var keys := Vector2(
		_held(KEY_W, KEY_UP) - _held(KEY_S, KEY_DOWN),
		_held(KEY_A, KEY_LEFT) - _held(KEY_D, KEY_RIGHT)
	)
	_has_started = _has_started or keys != Vector2.ZERO
	if not (_has_started and is_instance_valid(_camera) and _camera.current):
		return
	if keys != Vector2.ZERO:
		var turn := 5.0 * delta / (1.0 + 0.5 * _sliding)
		rotation.y = rotate_toward(rotation.y, _camera_heading + keys.angle(), turn)
	var is_moving := keys != Vector2.ZERO or _sliding > 0.0
	_walking = move_toward(_walking, speed * float(is_moving), 6.0 * speed * delta)
	if is_on_floor():
		_slide(delta)
	velocity = basis.x * (_walking + _sliding) + Vector3.UP * (velocity.y - GRAVITY * delta)
	move_and_slide()
	_move_camera(delta)


func _held(letter: Key, arrow: Key) -> float:
	return float(Input.is_physical_key_pressed(letter) or Input.is_physical_key_pressed(arrow))


func _slide(delta: float) -> void:
	var normal := get_floor_normal()
	var descent := atan2(normal.dot(basis.x), normal.y)
	if _sliding > 0.0 or (_walking > 0.0 and descent > slide_slope):
		# Friction is less once it slides.
		_sliding += GRAVITY * (sin(descent) - 0.6 * sin(slide_slope)) * delta
		_sliding = clampf(_sliding, 0.0, maxf(slide_speed - _walking, 0.0))


func _move_camera(delta: float) -> void:
	_camera_heading = lerp_angle(_camera_heading, rotation.y, 1.0 - exp(-delta))
	var frame := Transform3D(Basis(Vector3.UP, _camera_heading), global_position)
	var eye := frame * camera_position
	var ray := PhysicsRayQueryParameters3D.create(eye + 50.0 * Vector3.UP, eye + Vector3.DOWN)
	ray.exclude = [get_rid()]
	var hit := get_world_3d().direct_space_state.intersect_ray(ray)
	if hit and camera_position.x != 0.0:
		eye.y = maxf(eye.y, hit.position.y + 1.0)
	var wanted := Transform3D(Basis.looking_at(frame * camera_target - eye), eye)
	var share := 1.0 - exp(-6.0 * delta)
	_camera.global_transform = _camera.global_transform.interpolate_with(wanted, share)
