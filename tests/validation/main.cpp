#include "validation/experiment.h"

int main(int count, char** arguments) {
  cavum::Results results(count > 1 ? arguments[1] : "validation");
  for (const auto experiment :
       {cavum::validate_thesis_series, cavum::validate_shapes, cavum::validate_real_outlines,
        cavum::validate_outlining, cavum::validate_emptying}) {
    experiment(results);
  }
  fmt::print(stderr, "\nThe plots are in {}. Targets missed: {}.\n", results.plots().string(),
             results.missed());
  return results.missed() == 0 ? 0 : 1;
}
