// GLSL as Babylon.js takes it. `clip` is a plane (n, d): what has n·p + d < 0 is left out.

export const FIGURE_VERTEX = `
attribute vec3 position;
attribute vec4 tint;
uniform mat4 viewProjection;
uniform vec3 eye;
varying vec3 vPosition;
varying vec4 vTint;
#ifdef LIT
attribute vec3 normal;
varying vec3 vNormal;
#endif

void main() {
  vPosition = position;
  vTint = tint;
#ifdef LIT
  vNormal = normal;
  gl_Position = viewProjection * vec4(position, 1.0);
#else
  // Marks on a surface are drawn a little nearer, so that it does not swallow them.
  gl_Position = viewProjection * vec4(mix(position, eye, 0.003), 1.0);
#endif
#ifdef POINT_SIZE
  gl_PointSize = POINT_SIZE;
#endif
}`;

export const FIGURE_FRAGMENT = `
uniform vec3 eye;
uniform vec3 right;
uniform vec3 up;
uniform vec4 clip;
varying vec3 vPosition;
varying vec4 vTint;
#ifdef LIT
varying vec3 vNormal;
#endif

void main() {
#ifdef CLIPPED
  if (dot(clip.xyz, vPosition) + clip.w < 0.0) discard;
#endif
  vec3 colour = vTint.rgb;
#ifdef LIT
  vec3 toEye = normalize(eye - vPosition);
  vec3 normal = normalize(vNormal);
  float inner = smoothstep(0.0, 0.25, -dot(normal, toEye));
  if (dot(normal, toEye) < 0.0) normal = -normal;
  vec3 key = normalize(toEye + 0.6 * up - 0.5 * right);
#ifdef ZEBRA
  float wave = sin(14.0 * asin(clamp(dot(reflect(-toEye, normal), up), -1.0, 1.0)));
  colour = mix(vec3(0.06), vec3(1.0), smoothstep(-fwidth(wave), fwidth(wave), wave));
#endif
  float diffuse = 0.26 + 0.58 * max(dot(normal, key), 0.0) + 0.26 * dot(normal, toEye);
  float gloss = 0.2 * pow(max(dot(normal, normalize(key + toEye)), 0.0), 48.0);
  colour = (colour * diffuse + gloss) * (1.0 - 0.35 * inner);
#endif
  gl_FragColor = vec4(colour, vTint.a);
}`;

export const PLANE_VERTEX = `
attribute vec3 position;
attribute vec2 uv;
uniform mat4 viewProjection;
varying vec2 vUv;
varying vec3 vPosition;

void main() {
  vUv = uv;
  vPosition = position;
  gl_Position = viewProjection * vec4(position, 1.0);
}`;

export const PLANE_FRAGMENT = `
uniform sampler2D picture;
uniform vec3 rim;
uniform vec4 clip;
varying vec2 vUv;
varying vec3 vPosition;

void main() {
  vec4 colour = texture2D(picture, vUv);
#ifdef SLICE
  vec2 pixelsFromSide = min(vUv, 1.0 - vUv) / fwidth(vUv);
  float pixelsFromRim = min(min(pixelsFromSide.x, pixelsFromSide.y), 2.0 * colour.a * colour.a);
  if (dot(clip.xyz, vPosition) + clip.w < 0.0) discard;
  colour.rgb = mix(rim, colour.rgb, smoothstep(1.0, 2.0, pixelsFromRim));
#else
  colour.rgb /= max(colour.a, 0.5);
#endif
  if (colour.a < 0.5) discard;
  gl_FragColor = vec4(colour.rgb, 1.0);
}`;

/** Covers the screen; `halfView` is the tangent of half the field of view, across and up. */
export const VOLUME_VERTEX = `
attribute vec3 position;
uniform vec3 right;
uniform vec3 up;
uniform vec2 halfView;
varying vec3 vRay;

void main() {
  vRay = cross(up, right) + position.x * halfView.x * right + position.y * halfView.y * up;
  gl_Position = vec4(position.xy, 0.0, 1.0);
}`;

/**
 * Front-to-back compositing along the part of each ray that ends at the depth buffer `end`, and with BEHIND begins at
 * `start`. A ray's parameter is the distance along the line of sight, and `depthRange` holds the nearest and the farthest.
 */
export const VOLUME_FRAGMENT = `
precision highp sampler3D;
uniform sampler3D voxels;
uniform mat4 worldToTexture;
uniform vec3 eye;
uniform vec3 cell;
uniform sampler2D transfer;
uniform highp sampler2D start;
uniform highp sampler2D end;
uniform vec2 depthRange;
uniform vec4 clip;
varying vec3 vRay;

float valueAt(vec3 place) {
  return textureLod(voxels, place, 0.0).r;
}

float distanceAt(float depth) {
  return depth >= 1.0 ? 1e30 : depthRange.x * depthRange.y / (depthRange.y - depth * (depthRange.y - depthRange.x));
}

void main() {
  vec3 origin = (worldToTexture * vec4(eye, 1.0)).xyz;
  vec3 ray = (worldToTexture * vec4(vRay, 0.0)).xyz;
  vec3 toLow = -origin / ray;
  vec3 toHigh = (1.0 - origin) / ray;
  vec3 entries = min(toLow, toHigh);
  vec3 exits = max(toLow, toHigh);
  float near = max(max(entries.x, entries.y), max(entries.z, 0.0));
  float far = min(min(exits.x, exits.y), exits.z);
  float approach = dot(clip.xyz, vRay);
  float cut = -(dot(clip.xyz, eye) + clip.w) / approach;
  if (approach > 0.0) near = max(near, cut);
  if (approach < 0.0) far = min(far, cut);
  far = min(far, distanceAt(texelFetch(end, ivec2(gl_FragCoord.xy), 0).r));
#ifdef BEHIND
  near = max(near, distanceAt(texelFetch(start, ivec2(gl_FragCoord.xy), 0).r));
#endif

  float stride = 0.8 / length(ray / cell);
  // A start that differs from pixel to pixel turns the rings of regular sampling into faint noise.
  float t = near + stride * fract(dot(gl_FragCoord.xy, vec2(0.7549, 0.5698)));
  vec4 sum = vec4(0.0);
  for (; t < far && sum.a < 0.97; t += stride) {
    vec3 place = origin + t * ray;
    vec4 look = textureLod(transfer, vec2((255.0 * valueAt(place) + 0.5) / 256.0, 0.5), 0.0);
    if (look.a < 0.01) continue;
    vec3 slope = vec3(
      valueAt(place + vec3(cell.x, 0.0, 0.0)) - valueAt(place - vec3(cell.x, 0.0, 0.0)),
      valueAt(place + vec3(0.0, cell.y, 0.0)) - valueAt(place - vec3(0.0, cell.y, 0.0)),
      valueAt(place + vec3(0.0, 0.0, cell.z)) - valueAt(place - vec3(0.0, 0.0, cell.z)));
    vec3 normal = (vec4(slope / cell, 0.0) * worldToTexture).xyz;
    float facing = abs(dot(normal, normalize(vRay))) / (length(normal) + 1e-6);
    // The table holds the square root of a whole voxel's opacity, and a stride is 0.8 of a voxel.
    float opacity = 1.0 - pow(max(1.0 - look.a * look.a, 1e-6), 0.8);
    // Where the values are flat there is no surface, and shading would show only their noise.
    float shaded = smoothstep(0.005, 0.04, length(slope));
    vec3 colour = look.rgb * mix(0.85, 0.2 + 0.8 * facing, shaded);
    sum += (1.0 - sum.a) * opacity * vec4(colour, 1.0);
  }
  gl_FragColor = vec4(sum.rgb / max(sum.a, 1e-4), sum.a);
}`;
