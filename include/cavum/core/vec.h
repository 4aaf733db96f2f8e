#pragma once

#include <cmath>
#include <cstddef>
#include <numbers>

// Points and directions. They are plain values so that Eigen, which is slow to compile, stays in the solvers.
namespace cavum {

inline constexpr double pi = std::numbers::pi;
constexpr double radians(double angle_deg) { return angle_deg * pi / 180; }
constexpr double square(double value) { return value * value; }

/// A count or an index as a real number.
template <class Integer>
constexpr double real(Integer count) {
  return static_cast<double>(count);
}

struct Vec2 {
  double x = 0, y = 0;
  bool operator==(const Vec2&) const = default;
};

struct Vec3 {
  double x = 0, y = 0, z = 0;
  bool operator==(const Vec3&) const = default;
  double operator[](std::size_t axis) const { return axis == 0 ? x : axis == 1 ? y : z; }
  double& operator[](std::size_t axis) { return axis == 0 ? x : axis == 1 ? y : z; }
};

constexpr Vec2 operator+(Vec2 a, Vec2 b) { return {a.x + b.x, a.y + b.y}; }
constexpr Vec2 operator-(Vec2 a, Vec2 b) { return {a.x - b.x, a.y - b.y}; }
constexpr Vec2 operator*(Vec2 a, double s) { return {a.x * s, a.y * s}; }
constexpr Vec2 operator/(Vec2 a, double s) { return {a.x / s, a.y / s}; }
constexpr Vec2& operator+=(Vec2& a, Vec2 b) { return a = a + b; }
constexpr double dot(Vec2 a, Vec2 b) { return a.x * b.x + a.y * b.y; }
constexpr double cross(Vec2 a, Vec2 b) { return a.x * b.y - a.y * b.x; }
inline bool is_finite(Vec2 a) { return std::isfinite(a.x) && std::isfinite(a.y); }
inline Vec2 unit_at(double angle_rad) { return {std::cos(angle_rad), std::sin(angle_rad)}; }

constexpr Vec3 operator+(Vec3 a, Vec3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
constexpr Vec3 operator-(Vec3 a, Vec3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
constexpr Vec3 operator-(Vec3 a) { return {-a.x, -a.y, -a.z}; }
constexpr Vec3 operator*(Vec3 a, double s) { return {a.x * s, a.y * s, a.z * s}; }
constexpr Vec3 operator/(Vec3 a, double s) { return {a.x / s, a.y / s, a.z / s}; }
constexpr Vec3& operator+=(Vec3& a, Vec3 b) { return a = a + b; }
constexpr double dot(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
constexpr Vec3 cross(Vec3 a, Vec3 b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
inline bool is_finite(Vec3 a) { return std::isfinite(a.x) && std::isfinite(a.y) && std::isfinite(a.z); }

template <class V>
concept Vector = requires(V v) { dot(v, v); };

template <Vector V>
constexpr double squared_norm(V a) {
  return dot(a, a);
}
template <Vector V>
double norm(V a) {
  return std::sqrt(dot(a, a));
}
template <Vector V>
double distance(V a, V b) {
  return norm(a - b);
}
/// The zero vector stays zero.
template <Vector V>
V normalized(V a) {
  const double length = norm(a);
  return length > 0 ? a / length : a;
}
template <Vector V>
constexpr V lerp(V a, V b, double t) {
  return a + (b - a) * t;
}

}  // namespace cavum
