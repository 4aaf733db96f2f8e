#include <cavum/simulation/sections.h>
#include <cavum/volumetry/volume.h>

#include <iostream>

int main() {
  const cavum::Shape stomach = cavum::random_shape(cavum::ShapeKind::stomach, 500, 1);
  const auto outlines = cavum::simulate_sections(stomach, {cavum::ScanPattern::linear, 14}, 1);
  std::cout << cavum::measure_volume(outlines).volume_ml << " ml\n";
}
