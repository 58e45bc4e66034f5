#pragma once

#include "invocation.hpp"
#include "support/host.hpp"

namespace menagerie::cli {

/// The command `score`.
[[nodiscard]] ExitStatus scoreProgram(const Invocation& invocation, Host& host);

}  // namespace menagerie::cli
