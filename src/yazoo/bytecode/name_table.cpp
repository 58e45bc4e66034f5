#include "yazoo/bytecode/name_table.hpp"

#include "yazoo/bytecode/words.hpp"

namespace menagerie::yazoo {
namespace {

/// Leaves room for more tokens than any run could add.
constexpr Word kMaxTokenCount = Word{1} << 62;

}  // namespace

std::optional<NameTable> NameTable::fromString(std::string_view bytes) {
    NameTable table;
    if (bytes.empty()) return table;
    if (bytes.size() < sizeof(Word)) return std::nullopt;
    table.tokenCount_ = readWord(bytes);
    if (table.tokenCount_ < 0 || table.tokenCount_ > kMaxTokenCount) return std::nullopt;
    for (bytes.remove_prefix(sizeof(Word)); !bytes.empty();) {
        const std::size_t end = bytes.find('\0');
        if (end == std::string_view::npos) return std::nullopt;
        table.append(bytes.substr(0, end));  // A repeated name still takes up its ID.
        bytes.remove_prefix(end + 1);
    }
    return table;
}

std::string NameTable::toString() const {
    std::string bytes;
    appendWord(bytes, tokenCount_);
    for (const std::string& name : names_) bytes.append(name).push_back('\0');
    return bytes;
}

Word NameTable::intern(std::string_view name) {
    const std::optional<Word> id = find(name);
    return id ? *id : append(name);
}

std::optional<Word> NameTable::find(std::string_view name) const {
    const auto found = ids_.find(name);
    return found == ids_.end() ? std::nullopt : std::optional(found->second);
}

std::string_view NameTable::nameOf(Word id) const {
    return id >= 1 && id <= std::ssize(names_) ? names_[id - 1] : std::string_view();
}

void NameTable::rollBack(Mark mark) {
    for (; names_.size() > mark.names; names_.pop_back()) ids_.erase(names_.back());
    tokenCount_ = mark.tokens;
}

Word NameTable::append(std::string_view name) {
    names_.emplace_back(name);
    try {
        ids_.emplace(names_.back(), std::ssize(names_));
    } catch (...) {
        names_.pop_back();
        throw;
    }
    return std::ssize(names_);
}

}  // namespace menagerie::yazoo
