#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "yazoo/bytecode/opcode.hpp"

namespace menagerie::yazoo {

/// Gives names their member IDs, from 1 up, and tokens theirs, from -1 down. Scripts that are compiled with the same
/// table agree on what an ID means.
class NameTable {
public:
    /// How far a table had grown at some moment.
    struct Mark {
        std::size_t names = 0;
        Word tokens = 0;
    };

    /// Reads the form that scripts see: the number of tokens as a word, then each name followed by a zero byte.
    /// An empty string is a new table. Returns nothing if `bytes` is malformed.
    [[nodiscard]] static std::optional<NameTable> fromString(std::string_view bytes);
    [[nodiscard]] std::string toString() const;

    /// The ID of `name`, which is added if it is new.
    Word intern(std::string_view name);
    [[nodiscard]] std::optional<Word> find(std::string_view name) const;
    /// Empty if `id` is not that of a name. Valid until the table changes.
    [[nodiscard]] std::string_view nameOf(Word id) const;
    /// In order of ID.
    [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

    Word newToken() { return -++tokenCount_; }
    [[nodiscard]] Word tokenCount() const { return tokenCount_; }

    [[nodiscard]] Mark mark() const { return {names_.size(), tokenCount_}; }
    /// Forgets the names and tokens that came after `mark`.
    void rollBack(Mark mark);

private:
    struct Hash : std::hash<std::string_view> {
        using is_transparent = void;  // NOLINT(readability-identifier-naming): the standard library's name.
    };

    Word append(std::string_view name);

    std::vector<std::string> names_;
    std::unordered_map<std::string, Word, Hash, std::equal_to<>> ids_;
    Word tokenCount_ = 0;
};

}  // namespace menagerie::yazoo
