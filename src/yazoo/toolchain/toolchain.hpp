#pragma once

#include <memory>

#include "support/toolchain.hpp"

namespace menagerie::yazoo {

/// The toolchain for `.zoo` and `.hob` files.
[[nodiscard]] std::unique_ptr<Toolchain> makeToolchain();

}  // namespace menagerie::yazoo
