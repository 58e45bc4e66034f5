#pragma once

#include "exporter/flow.hpp"

namespace menagerie::exporter {

/// The flow as loops and conditions. A jump that they cannot express sets `kNextPlace`, and what lies between is
/// skipped. Flow that has no such form at all becomes one loop around a Switch.
[[nodiscard]] Statements structure(Flow flow, bool mayContinue);

}  // namespace menagerie::exporter
