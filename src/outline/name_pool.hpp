#pragma once

#include <cstddef>
#include <map>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace menagerie::outline {

/// Hands out legal assembly names, each of them once.
class NamePool {
public:
    /// A name as like `text` as can be.
    [[nodiscard]] std::string take(std::string_view text);
    /// A name for each text; those that are legal choose first.
    [[nodiscard]] std::vector<std::string> takeAll(std::span<const std::string> texts);

private:
    std::set<std::string> taken_;
    std::map<std::string, std::size_t> repeats_;
};

}  // namespace menagerie::outline
