#include "yazoo/prompt/completion.hpp"

#include <algorithm>

#include "yazoo/bytecode/builtin_table.hpp"
#include "yazoo/library/building.hpp"
#include "yazoo/objects/search_path.hpp"
#include "yazoo/objects/walk.hpp"
#include "yazoo/syntax/lexer.hpp"

namespace menagerie::yazoo {
namespace {

using syntax::Symbol;
using Lexemes = std::span<const syntax::Lexeme>;

/// Where the path that `lexemes` end with begins.
std::size_t startOfPath(Lexemes lexemes) {
    std::size_t brackets = 0;
    for (std::size_t index = lexemes.size(); index-- > 0;) {
        const Symbol symbol = lexemes[index].symbol;
        if (symbol == Symbol::CloseBracket) ++brackets;
        if (symbol == Symbol::OpenBracket && brackets > 0) --brackets;
        const bool isName = symbol == Symbol::Name || symbol == Symbol::This;
        if (brackets == 0 && isName && (index == 0 || lexemes[index - 1].symbol != Symbol::Dot)) return index;
        if (brackets == 0 && !isName && symbol != Symbol::Dot && symbol != Symbol::OpenBracket) break;
    }
    return lexemes.size();
}

/// An index that is not a number stands for the first, since an array's elements all have the same members.
Value elementFor(const Span& list, const syntax::Lexeme& index) {
    std::int64_t before = index.symbol == Symbol::Integer ? index.integer - 1 : 0;
    for (const Span& run : indexRuns(list)) {
        if (before >= 0 && before < run.count && run.variable != nullptr)
            return Value::ofElement(run.variable, run.offset + static_cast<std::uint32_t>(before));
        before -= run.count;
    }
    return Value::ofVoid();
}

Value valueOfPath(Library& library, Lexemes path) {
    if (path.empty()) return Value::ofVoid();
    const Scope& here = *library.position().scope;
    Value value = Value::ofElement(here.object, here.instance);
    if (path[0].symbol == Symbol::Name) {
        library.provide(path[0].spelling);
        const std::optional<Word> id = library.names().find(path[0].spelling);
        std::uint32_t hint = 0;
        const Found found = id ? search(value.span(), here.parent, *id, hint) : Found{};
        value = found ? memberValue(found.owner, *id) : Value::ofVoid();
    }
    int brackets = 0;
    for (std::size_t index = 1; index < path.size(); ++index) {
        const Symbol symbol = path[index].symbol;
        if (symbol == Symbol::CloseBracket) --brackets;
        const bool isIndex = symbol == Symbol::OpenBracket && brackets++ == 0 && index + 1 < path.size();
        if (!isIndex && (symbol != Symbol::Name || brackets > 0)) continue;
        if (value.kind != Kind::Composite) return Value::ofVoid();
        const std::optional<Word> id = library.names().find(path[index].spelling);
        value = isIndex ? elementFor(value.span(), path[index + 1])
                        : (id ? memberValue(value.span(), *id) : Value::ofVoid());
    }
    return value;
}

void addMemberNames(Library& library, const Variable& object, std::vector<std::string>& words) {
    for (const Member& member : object.shape->members()) {
        if (member.isVisible()) words.emplace_back(library.nameOf(member.id));
    }
}

std::vector<std::string> namesInSight(Library& library) {
    std::vector<std::string> words(kPrimitiveTypeNames.begin(), kPrimitiveTypeNames.end());
    words.insert(words.end(), kRegisterNames.begin(), kRegisterNames.end());
    for (int id = 0; id < kBuiltinCount; ++id) words.emplace_back(infoOf(static_cast<BuiltinId>(id)).name);
    for (const LibraryEntry* entry : library.entries()) words.emplace_back(entry->name());
    for (const Scope* stop = library.position().scope; stop != nullptr; stop = stop->parent)
        addMemberNames(library, *stop->object, words);
    return words;
}

}  // namespace

Completion completeWord(Library& library, std::string_view text) {
    std::vector<syntax::Lexeme> lexemes;
    syntax::Lexer lexer(text);
    for (syntax::Lexeme lexeme; (lexeme = lexer.next()).symbol != Symbol::ScriptEnd; lexemes.push_back(lexeme)) {
        if (lexeme.symbol == Symbol::Fault) return {};
    }
    if (lexemes.empty() || lexemes.back().offset + lexemes.back().spelling.size() != text.size()) return {};

    // What has been typed so far may be a keyword, as `do` is on the way to `do_in`.
    std::string_view typed;
    if (lexemes.back().symbol != Symbol::Dot) {
        typed = lexemes.back().spelling;
        lexemes.pop_back();
    }
    std::vector<std::string> words;
    if (lexemes.empty() || lexemes.back().symbol != Symbol::Dot) {
        words = namesInSight(library);
    } else {
        lexemes.pop_back();
        const Value owner = valueOfPath(library, Lexemes(lexemes).subspan(startOfPath(lexemes)));
        if (owner.kind == Kind::Composite) addMemberNames(library, *owner.variable, words);
    }
    std::erase_if(words, [&](const std::string& word) { return word.empty() || !word.starts_with(typed); });
    std::ranges::sort(words);
    words.erase(std::unique(words.begin(), words.end()), words.end());
    return {typed.size(), std::move(words)};
}

}  // namespace menagerie::yazoo
