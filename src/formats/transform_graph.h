#pragma once

#include "cavum/core/sweep.h"

namespace cavum {

/// Coordinate frames joined by transforms, each of which can be walked both ways.
class TransformGraph {
 public:
  /// An invalid transform is left out.
  void add(const NamedTransform& transform);

  /// `to`_from_`from` by the fewest steps; empty if the two are not joined.
  std::optional<Transform> find(const std::string& from, const std::string& to) const;

 private:
  std::vector<NamedTransform> edges_;
};

}  // namespace cavum
