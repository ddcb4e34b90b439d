## A square of cells on the ground.
extends Resource

## Metres along a side.
@export var size := 24.0
## Cells along a side.
@export var resolution := 256
## Whether the area stays around the followed node. If not, it lies around [member center].
@export var follows := true
@export var center := Vector2.ZERO


## The area's lowest X and Z. It moves by whole cells, so that its content is never resampled.
func corner(followed: Vector3) -> Vector2:
	var middle := Vector2(followed.x, followed.z) if follows else center
	return middle.snappedf(size / resolution) - 0.5 * size * Vector2.ONE
