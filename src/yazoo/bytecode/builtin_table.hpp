#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "yazoo/bytecode/opcode.hpp"
#include "yazoo/syntax/tree.hpp"

namespace menagerie::yazoo {

struct BuiltinInfo {
    static constexpr std::size_t kUnlimited = SIZE_MAX;

    BuiltinId id;
    std::string_view name;
    std::size_t minArguments;
    std::size_t maxArguments;
    std::optional<RegisterId> result{};  ///< The register whose copy it returns.

    /// Whether a call that is a whole sentence, or an argument, keeps its result as a token.
    [[nodiscard]] constexpr bool makesToken() const {
        return id >= BuiltinId::Top && id <= BuiltinId::MemberCodeOffset;
    }
};

[[nodiscard]] const BuiltinInfo& infoOf(BuiltinId id);
[[nodiscard]] const BuiltinInfo* findBuiltin(std::string_view name);

/// The built-in that `expression` is a call of, or null.
[[nodiscard]] const BuiltinInfo* calledBuiltin(const syntax::Expression& expression);

[[nodiscard]] constexpr std::string_view registerName(RegisterId id) {
    return kRegisterNames[static_cast<std::size_t>(id)];
}

}  // namespace menagerie::yazoo
