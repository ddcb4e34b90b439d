// Shows a look in three.js. Export it with `dunelab export GRAPH --format glsl -o NAME.glsl`.

import * as THREE from "three";

/**
 * @typedef {{name: string, format: string, size: number[], file: string}} TextureEntry
 * @typedef {{values: {default: number | number[]}[], textures: TextureEntry[]}} Manifest
 */

/**
 * Fetches an export with its manifest and textures, if it has any. `ground` is the material for your mesh, and
 * `sky` goes into the scene. They share `uniforms`.
 * @param {string} url The address of the .glsl file.
 */
export async function loadLook(url) {
  let glsl = await (await download(url)).text();
  const uniforms = defaultUniforms();
  if (/^(layout\(std140\) )?uniform /m.test(glsl)) {
    /** @type {Manifest} */
    const { values, textures } = await (await download(url.replace(/\.\w+$/, ".manifest.json"))).json();
    // three.js fills uniform blocks with floats only, so the block becomes a plain struct.
    glsl = glsl.replace(/^layout\(std140\) uniform DunelabValues \{(.*)\};/m, "uniform $1");
    const members = glsl.match(/^struct dunelab_Values \{([^}]*)/m)?.[1].match(/\w+(?=;)/g) ?? [];
    uniforms.dunelab_values = { value: Object.fromEntries(members.map((name, index) => [name, values[index].default])) };
    for (const entry of textures) {
      const bytes = await (await download(url.replace(/[^/]*$/, encodeURIComponent(entry.file)))).arrayBuffer();
      uniforms[`dunelab_${entry.name}`] = { value: textureOf(entry, bytes) };
    }
  }
  return { ground: dunelabMaterial(glsl, uniforms), sky: dunelabSky(glsl, uniforms), uniforms };
}

/**
 * The ground's material.
 * @param {string} glsl The exported file's text.
 */
export function dunelabMaterial(glsl, uniforms = defaultUniforms()) {
  const isLifted = glsl.includes(" dunelab_lift(");
  const material = new THREE.ShaderMaterial({
    uniforms,
    defines: { LIFTED: isLifted },
    vertexShader: `${isLifted ? prelude(glsl) : ""}
      varying vec3 worldPosition, worldNormal;
      varying float depth;
      void main() {
        worldPosition = (modelMatrix * vec4(position, 1.0)).xyz;
        worldNormal = mat3(modelMatrix) * normal;
        #ifdef LIFTED
          worldPosition.y += lift(worldPosition, worldNormal, max(0.008 * distance(worldPosition, cameraPosition), 0.08));
        #endif
        vec4 viewPosition = viewMatrix * vec4(worldPosition, 1.0);
        depth = -viewPosition.z;
        gl_Position = projectionMatrix * viewPosition;
      }`,
    fragmentShader: `${prelude(glsl)}
      varying vec3 worldPosition, worldNormal;
      varying float depth;
      void main() {
        vec3 normal = worldNormal;
        float footprint = depth * pixelAngle;
        #ifdef LIFTED
          // The lift's slope shows what the mesh is too coarse for, such as footprints.
          vec2 delta = vec2(max(footprint, 0.004), 0.0);
          vec2 beside = vec2(lift(worldPosition + delta.xyy, normal, delta.x), lift(worldPosition + delta.yyx, normal, delta.x));
          normal.xz -= normal.y * (beside - lift(worldPosition, normal, delta.x)) / delta.x;
        #endif
        gl_FragColor = vec4(dunelab_color(worldPosition, normal, cameraPosition, light(), footprint, 1.0, time), 1.0);
        ${OUTPUT}
      }`,
  });
  material.onBeforeRender = updatePixelAngle;
  return material;
}

/**
 * A mesh that fills the picture behind everything else.
 * @param {string} glsl @param {Uniforms} uniforms
 */
function dunelabSky(glsl, uniforms) {
  const material = new THREE.ShaderMaterial({
    uniforms,
    depthWrite: false,
    vertexShader: `
      varying vec3 ray;
      void main() {
        ray = vec3(position.x / projectionMatrix[0][0], position.y / projectionMatrix[1][1], -1.0) * mat3(viewMatrix);
        gl_Position = vec4(position.xy, 1.0, 1.0);
      }`,
    fragmentShader: `${prelude(glsl)}
      varying vec3 ray;
      void main() {
        vec3 far = cameraPosition + 1e5 * normalize(ray);
        gl_FragColor = vec4(dunelab_sky_color(far, -ray, cameraPosition, light(), 1e5 * pixelAngle, 1.0, time), 1.0);
        ${OUTPUT}
      }`,
  });
  material.onBeforeRender = updatePixelAngle;
  return Object.assign(new THREE.Mesh(new THREE.PlaneGeometry(2, 2), material), { frustumCulled: false });
}

/** @typedef {Record<string, THREE.IUniform>} Uniforms */

/** While `sun` is zero, the look's sun is used. @returns {Uniforms} */
function defaultUniforms() {
  return { sun: { value: new THREE.Vector3() }, time: { value: 0 }, pixelAngle: { value: 0.001 } };
}

/** three.js writes the #version line itself. @param {string} glsl */
function prelude(glsl) {
  return `${glsl.replace(/^#version.*/, "")}
    uniform vec3 sun;
    uniform float time, pixelAngle;
    vec3 light() { return sun == vec3(0.0) ? dunelab_sun : sun; }
    #ifdef LIFTED
      float lift(vec3 at, vec3 up, float span) {
        return clamp(dunelab_lift(at, up, cameraPosition, light(), span, 1.0, time), -8.0, 8.0);
      }
    #endif`;
}

const OUTPUT = "#include <tonemapping_fragment>\n#include <colorspace_fragment>";

/**
 * Above 720 lines, grains grow with the picture as they do in the lab.
 * @this {THREE.ShaderMaterial} @param {THREE.WebGLRenderer} renderer @param {THREE.Scene} _ @param {THREE.Camera} camera
 */
function updatePixelAngle(renderer, _, camera) {
  const lines = renderer.getCurrentViewport(new THREE.Vector4()).height;
  this.uniforms.pixelAngle.value = 2 / camera.projectionMatrix.elements[5] / Math.min(lines, 720);
}

/** @param {TextureEntry} entry @param {ArrayBuffer} bytes */
function textureOf({ format, size: [width, height, depth] }, bytes) {
  const isFiltered = format === "rgba16float";
  const texels = isFiltered ? new Uint16Array(bytes, 0, 4 * width * height * depth) : new Float32Array(bytes);
  const texture = depth > 1 ? new THREE.Data3DTexture(texels, width, height, depth) : new THREE.DataTexture(texels, width, height);
  texture.format = format === "r32float" ? THREE.RedFormat : THREE.RGBAFormat;
  texture.type = isFiltered ? THREE.HalfFloatType : THREE.FloatType;
  if (isFiltered) {
    texture.wrapS = texture.wrapT = THREE.RepeatWrapping;
    texture.magFilter = THREE.LinearFilter;
    texture.generateMipmaps = depth === 1;
    texture.minFilter = depth === 1 ? THREE.LinearMipmapLinearFilter : THREE.LinearFilter;
  }
  texture.needsUpdate = true;
  return texture;
}

/** @param {string} url */
async function download(url) {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot fetch ${url}: ${response.status}`);
  return response;
}
