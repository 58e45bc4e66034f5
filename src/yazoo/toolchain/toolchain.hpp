#pragma once

#include <memory>
#include <span>

#include "support/toolchain.hpp"

namespace menagerie::yazoo {

struct LibraryEntry;

/// The toolchain for `.zoo` and `.hob` files. `extensions` are added to the library.
[[nodiscard]] std::unique_ptr<Toolchain> makeToolchain(std::span<const LibraryEntry> extensions = {});

}  // namespace menagerie::yazoo
