#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "invocation.hpp"

namespace menagerie::cli {

struct Machine {
    std::string_view name;
    std::string_view bytecodeEnding;
    /// Gets the whole invocation, so that it can hand the machine the options that only it has.
    std::unique_ptr<Toolchain> (*makeToolchain)(const Invocation& invocation);
};

struct FileKind {
    std::string_view ending;  ///< Without the dot.
    const Machine* machine;
    ProgramForm form;
};

/// The kind that `ending` names, in either case; null if it is none of ours.
[[nodiscard]] const FileKind* findKind(std::string_view ending);
/// The kind that a path's ending names, or null.
[[nodiscard]] const FileKind* findKindOfPath(std::string_view path);
/// For files whose ending says nothing.
[[nodiscard]] const FileKind& defaultKind();
/// Such as "zoo, hob".
[[nodiscard]] std::string listKinds();

}  // namespace menagerie::cli
