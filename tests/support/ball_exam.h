#pragma once

#include "cavum/workflows/commands.h"
#include "cavum/workflows/importing.h"
#include "support/shapes.h"

// An exam of one sweep through a ball of radius 30 mm: 200 x 200 pixels of 0.5 mm, on frames 5 mm apart.
namespace cavum {

inline constexpr std::size_t ball_frames = 12;
inline constexpr Vec2 ball_centre_px{100, 100};

inline double ball_radius_px(std::size_t frame) {
  return 2 * std::sqrt(900 - square(5 * real(frame) - 27.5));
}

inline Image ball_picture(std::size_t frame) {
  Image image{{200, 200}};
  for (int y = 0; y < 200; ++y) {
    for (int x = 0; x < 200; ++x)
      image.bytes.push_back(distance({real(x), real(y)}, ball_centre_px) < ball_radius_px(frame) ? 20 : 150);
  }
  return image;
}

inline void write_ball_exam(const Path& path) {
  Sweep sweep{.name = "ball",
              .format = {200, 200},
              .calibration = Calibration{scaling({0.5, 0.5, 1})},
              .reference = "Tracker"};
  for (std::size_t frame = 0; frame < ball_frames; ++frame) {
    const Transform pose = translation({0, 0, 5 * real(frame)});
    sweep.frames.push_back({.reference_from_probe = pose, .recorded = {{"Probe", "Tracker", pose}}});
  }
  change_exam(path, [&](ExamFile& file, Exam& exam) {
    const Id pictures =
        file.add_pictures({sweep, [frame = std::size_t{0}]() mutable { return ball_picture(frame++); }});
    add_sweep(exam, {add_scan(exam, 5), pictures, std::make_shared<const Sweep>(sweep)});
  });
}

inline void outline_ball(Exam& exam) {
  for (std::size_t frame = 0; frame < ball_frames; ++frame)
    add_outline(exam, {1, frame}, circle(ball_centre_px, ball_radius_px(frame), 12), Origin::clicked);
}

}  // namespace cavum
