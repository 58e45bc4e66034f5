#include "yazoo/bytecode/compiler.hpp"

#include <algorithm>
#include <utility>

#include "yazoo/bytecode/emitter.hpp"
#include "yazoo/bytecode/words.hpp"
#include "yazoo/syntax/parser.hpp"

namespace menagerie::yazoo {
namespace {

/// A `SourcePlace` has 32 bits for each of its numbers.
constexpr std::size_t kLargestScript = std::size_t{1} << 31;

/// `a[+i]` and `for` repeat an operand, so nesting them multiplies the bytecode. No honest script comes near this.
std::size_t wordLimitFor(std::string_view text) {
    constexpr std::size_t kAllowance = std::size_t{1} << 18;
    constexpr std::size_t kWordsPerByte = 32;
    return std::min(kAllowance + kWordsPerByte * text.size(), kLargestScript);
}

}  // namespace

std::string CompiledScript::placeMarkers() const {
    std::string markers;
    for (const SourcePlace& place : sentences) {
        appendWord(markers, Word{place.offset} + 1);
        appendWord(markers, Word{place.word} + 1);
    }
    return markers;
}

std::variant<CompiledScript, CompileError> compile(std::string_view text, NameTable& names, Allowance allowance) {
    if (text.size() > kLargestScript) return CompileError{CompileCode::OutOfMemory, 0, "the script is too long", ""};
    const NameTable::Mark before = names.mark();
    try {
        // The text, and its strings and names in the tree, the bytecode and the table.
        allowance.spend(3 * text.size());
        auto tree = syntax::parse(text, std::move(allowance));
        if (auto* error = std::get_if<CompileError>(&tree)) return std::move(*error);
        return emitScript(std::get<syntax::Tree>(tree), names, wordLimitFor(text));
    } catch (CompileError& error) {
        names.rollBack(before);
        return std::move(error);
    } catch (...) {
        names.rollBack(before);
        throw;
    }
}

}  // namespace menagerie::yazoo
