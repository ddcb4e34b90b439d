// Each parameter is a variable dunelab_NAME with the graph's value, which you may change before a call.
// With DUNELAB_UNIFORMS defined, it takes its value from a uniform NAME instead.
#ifndef DUNELAB_PARAMETER
#ifdef DUNELAB_UNIFORMS
#define DUNELAB_PARAMETER(type, name, value) uniform type name; static type dunelab_##name = name;
#else
#define DUNELAB_PARAMETER(type, name, value) static type dunelab_##name = value;
#endif
#endif

// With DUNELAB_TEXTURE_ARGUMENTS defined, no texture is a global resource. Pass them to dunelab_set_textures before a call.
#ifndef DUNELAB_RESOURCE
#ifdef DUNELAB_TEXTURE_ARGUMENTS
#define DUNELAB_RESOURCE static
#else
#define DUNELAB_RESOURCE
#endif
#endif

#ifndef DUNELAB_SELECT
#define DUNELAB_SELECT(condition, yes, no) ((condition) ? (yes) : (no))
#ifdef __HLSL_VERSION
#if __HLSL_VERSION >= 2021
#undef DUNELAB_SELECT
#define DUNELAB_SELECT(condition, yes, no) select(condition, yes, no)
#endif
#endif
#endif
