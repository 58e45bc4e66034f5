#pragma once

#include <string>
#include <vector>

#include "support/statistics.hpp"

namespace menagerie::cli {

/// The lines of `--stats`, for a run that took `seconds`.
[[nodiscard]] std::vector<std::string> describeRun(const Statistics& statistics, double seconds);

}  // namespace menagerie::cli
