#pragma once

#include "invocation.hpp"
#include "support/host.hpp"

namespace menagerie::cli {

/// The command `export`.
[[nodiscard]] ExitStatus exportProgram(const Invocation& invocation, Host& host);

}  // namespace menagerie::cli
