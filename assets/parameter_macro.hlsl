// Each parameter is a variable dunelab_NAME with the graph's value, which you may change before a call.
// With DUNELAB_UNIFORMS defined, it takes its value from a uniform NAME instead.
#ifndef DUNELAB_PARAMETER
#ifdef DUNELAB_UNIFORMS
#define DUNELAB_PARAMETER(type, name, value) uniform type name; static type dunelab_##name = name;
#else
#define DUNELAB_PARAMETER(type, name, value) static type dunelab_##name = value;
#endif
#endif
