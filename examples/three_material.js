// A three.js material for a look that was exported with `dunelab export GRAPH --format glsl`.

import { ShaderMaterial, Vector3 } from "three";

/**
 * Before each frame, set `pixelAngle` to 2 * tan(fov / 2) / the picture's height in pixels.
 * @param {string} glsl The exported file's text.
 */
export function dunelabMaterial(glsl) {
  return new ShaderMaterial({
    uniforms: { sun: { value: new Vector3(1, 0.25, 0.2) }, time: { value: 0 }, pixelAngle: { value: 0.001 } },
    vertexShader: `
      varying vec3 worldPosition, worldNormal;
      varying float depth;
      void main() {
        worldPosition = (modelMatrix * vec4(position, 1.0)).xyz;
        worldNormal = mat3(modelMatrix) * normal;
        vec4 seen = modelViewMatrix * vec4(position, 1.0);
        depth = -seen.z;
        gl_Position = projectionMatrix * seen;
      }`,
    // three.js writes the #version line itself.
    fragmentShader: `${glsl.replace(/^#version.*/, "")}
      uniform vec3 sun;
      uniform float time, pixelAngle;
      varying vec3 worldPosition, worldNormal;
      varying float depth;
      void main() {
        vec3 color = dunelab_color(worldPosition, worldNormal, cameraPosition, sun, depth * pixelAngle, 1.0, time);
        gl_FragColor = vec4(color, 1.0);
        #include <colorspace_fragment>
      }`,
  });
}
