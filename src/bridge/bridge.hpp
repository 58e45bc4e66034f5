#pragma once

#include <span>

namespace menagerie::yazoo {
struct LibraryEntry;
}

/// What lets a Yazoo script drive the other machines. No machine includes another, so it lies above them all.
namespace menagerie::bridge {

/// The functions to add to Yazoo's library.
[[nodiscard]] std::span<const yazoo::LibraryEntry> libraryEntries();

}  // namespace menagerie::bridge
