#include <fmt/core.h>

#include <optional>

#include "yazoo/bytecode/builtin_table.hpp"
#include "yazoo/bytecode/tokens.hpp"
#include "yazoo/check/rules.hpp"

namespace menagerie::yazoo::check {
namespace {

void checkItem(const Expression& item, bool isArgument, Findings& findings) {
    const BuiltinInfo* builtin = calledBuiltin(item);
    if (builtin && builtin->result && !builtin->makesToken()) {
        findings.push_back({ErrorCode::ErrorInArgument, item.offset,
                            fmt::format("the value of {}() is dropped, and is not {}", builtin->name,
                                        isArgument ? "passed as an argument" : "put in the list"),
                            fmt::format("give it a name first: value := {}(...)", builtin->name)});
    }
    if (isArgument && isBinary(item, Symbol::Equate) && !anyPart(&item, addsMembers)) {
        findings.push_back({ErrorCode::ErrorInArgument, item.offset, "an assignment passes no argument",
                            "a named argument is written f(name := value), an optional one f(; name = value)"});
    }
}

void checkItems(const Expression& list, bool areArguments, Findings& findings) {
    for (const Sentence& sentence : list.sentences) {
        if (sentence.kind == SentenceKind::Code) break;
        if (sentence.kind == SentenceKind::Value) checkItem(*sentence.expression, areArguments, findings);
    }
}

/// Nothing if flow, a define or a dropped value makes the count unclear.
std::optional<std::size_t> countArguments(const Expression& list) {
    for (const Sentence& sentence : list.sentences) {
        if (sentence.kind != SentenceKind::Value || !tokenFlags(*sentence.expression)) return std::nullopt;
    }
    if (anyPart(&list, addsMembers)) return std::nullopt;
    return list.sentences.size();
}

std::string describeCount(const BuiltinInfo& builtin) {
    const std::size_t least = builtin.minArguments;
    const std::string counted = fmt::format("{} argument{}", least, least == 1 ? "" : "s");
    if (builtin.maxArguments == BuiltinInfo::kUnlimited) return "at least " + counted;
    return builtin.maxArguments == least ? counted : fmt::format("{} to {} arguments", least, builtin.maxArguments);
}

void checkCall(const Site& site, Findings& findings) {
    const Expression& call = *site.expression;
    const BuiltinInfo* builtin = calledBuiltin(call);
    if (builtin && builtin->id == BuiltinId::Trap) return;
    checkItems(*call.right, true, findings);
    if (!builtin) return;

    const std::optional<std::size_t> count = countArguments(*call.right);
    if (!count || (*count >= builtin->minArguments && *count <= builtin->maxArguments)) return;
    const bool hidesOwn = site.context.scope->find(builtin->name) != nullptr;
    findings.push_back({ErrorCode::WrongNumberOfArguments, call.offset,
                        fmt::format("{}() takes {}, not {}", builtin->name, describeCount(*builtin), *count),
                        hidesOwn ? fmt::format("write ({})(...) to call your own function", builtin->name) : ""});
}

}  // namespace

void checkArguments(const Survey& survey, Findings& findings) {
    for (const Site& site : survey.sites()) {
        const Expression& expression = *site.expression;
        if (expression.form == Form::Call) checkCall(site, findings);
        if (isBinary(expression, Symbol::Equate) && expression.right->form == Form::Braces) {
            checkItems(*expression.right, false, findings);
        }
    }
}

}  // namespace menagerie::yazoo::check
