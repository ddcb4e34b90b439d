// For a Custom Function node in Unity's Shader Graph: name it DunelabColor. All vectors are in world space.
void DunelabColor_float(float3 Position, float3 Normal, float3 Eye, float3 Light, float Shadow, float Time, out float3 Color)
{
    float3 view = normalize(Eye - Position);
    float footprint = length(Eye - Position) * length(ddy(view));
    Color = dunelab_color(Position, Normal, Eye, Light, footprint, Shadow, Time);
}
