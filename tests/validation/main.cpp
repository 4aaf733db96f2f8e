#include "validation/experiment.h"

int main(int count, char** arguments) {
  cavum::Results results(count > 1 ? arguments[1] : "validation");
  // A second argument picks one group.
  for (const auto& [name, experiment] : {std::pair("thesis", &cavum::validate_thesis_series),
                                         {"shapes", cavum::validate_shapes},
                                         {"real", cavum::validate_real_outlines},
                                         {"outlining", cavum::validate_outlining},
                                         {"emptying", cavum::validate_emptying},
                                         {"calibration", cavum::validate_calibration},
                                         {"reconstruction", cavum::validate_reconstruction},
                                         {"fusion", cavum::validate_fusion},
                                         {"ventricle", cavum::validate_ventricle},
                                         {"unfolding", cavum::validate_unfolding},
                                         {"monitor", cavum::validate_monitor}}) {
    if (count < 3 || std::string_view(arguments[2]) == name) experiment(results);
  }
  fmt::print(stderr, "\nThe plots are in {}. Targets missed: {}.\n", results.plots().string(),
             results.missed());
}
