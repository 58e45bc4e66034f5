#pragma once

#include <string>

#include "menagerie/evolve.hpp"
#include "outline/outline.hpp"
#include "support/host.hpp"

namespace menagerie::cli {

/// The Yazoo script or BEAST program that `--start-from` names. Throws `Failure`, after telling the host of any errors
/// in its source.
[[nodiscard]] outline::Outline readStartingProgram(const std::string& path, const evolve::Examples& examples,
                                                   Host& host);

}  // namespace menagerie::cli
