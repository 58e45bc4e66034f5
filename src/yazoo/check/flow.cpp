#include <algorithm>

#include "yazoo/check/rules.hpp"

namespace menagerie::yazoo::check {
namespace {

bool leaves(SentenceKind kind) {
    using enum SentenceKind;
    return kind == Return || kind == Exit || kind == Break || kind == Continue;
}

/// Whether running can go on at or after this sentence without coming from the one before.
bool isEntry(SentenceKind kind) {
    using enum SentenceKind;
    return kind == ElseIf || kind == Else || kind == EndIf || kind == EndWhile || kind == EndFor || kind == Until ||
           kind == Code;
}

void checkReachability(const List& list, Findings& findings) {
    const syntax::Sentences& sentences = *list.sentences;
    for (std::size_t index = 1; index < sentences.size(); ++index) {
        if (!leaves(sentences[index - 1].kind) || isEntry(sentences[index].kind)) continue;
        findings.push_back(
            {ErrorCode::InaccessibleCode, sentences[index].offset, "this sentence is never reached", ""});
    }
    if (list.role != List::Role::Script) return;
    const auto marker = std::ranges::find(sentences, SentenceKind::Code, &Sentence::kind);
    if (std::all_of(marker, sentences.end(), [](const Sentence& rest) { return rest.kind == SentenceKind::Code; }))
        return;
    findings.push_back({ErrorCode::InaccessibleCode, marker->offset, "the script ends here; what follows is never run",
                        "';' means 'code', which starts a function's body; sentences are separated by commas"});
}

void checkDoubleBar(const Sentence& sentence, Findings& findings) {
    const std::string_view after = sentence.textAfter;
    if (!after.substr(std::min(after.find_first_not_of(" \t"), after.size())).starts_with("||")) return;
    findings.push_back({ErrorCode::InaccessibleCode, sentence.offset,
                        "'||' starts a comment, so the rest of this condition is ignored", "write 'or'"});
}

bool looksNegative(const Expression& value) { return value.isNegativeLiteral() || value.form == Form::Negate; }

/// For each variable that is assigned to, whether every such value looks negative.
std::unordered_map<const Declaration*, bool> findNegativeVariables(const Survey& survey) {
    std::unordered_map<const Declaration*, bool> negative;
    for (const auto& [expression, context] : survey.sites()) {
        if (!isBinary(*expression, Symbol::Equate) && !isBinary(*expression, Symbol::DefineEquate)) continue;
        const Expression* target = addsMembers(*expression->left) ? expression->left->left : expression->left;
        if (target->form != Form::Name) continue;
        negative.try_emplace(context.scope->find(target->text), true).first->second &=
            looksNegative(*expression->right);
    }
    return negative;
}

bool isLiteral(const Expression& value) { return value.form == Form::Integer || value.form == Form::Real; }

double valueOf(const Expression& literal) {
    return literal.form == Form::Real ? literal.real : static_cast<double>(literal.integer);
}

void checkDirection(const Sentence& loop, bool stepIsNegativeVariable, Findings& findings) {
    const Expression* step = loop.step;
    const bool countsDown = step && step->isNegativeLiteral();
    const bool neverRuns =
        isLiteral(*loop.low) && isLiteral(*loop.high) &&
        (countsDown ? valueOf(*loop.low) < valueOf(*loop.high) : valueOf(*loop.low) > valueOf(*loop.high));
    if (step && !isLiteral(*step) && (neverRuns || stepIsNegativeVariable || looksNegative(*step))) {
        findings.push_back({ErrorCode::InaccessibleCode, step->offset,
                            "this loop does not count down: only a literal negative step does that",
                            "write the number itself, as in 'step -1', or use 'while'"});
    } else if (neverRuns) {
        findings.push_back({ErrorCode::InaccessibleCode, loop.offset, "this loop never runs",
                            countsDown ? "the first number is where it starts" : "to count down, give it 'step -1'"});
    }
}

}  // namespace

void checkFlow(const Survey& survey, Findings& findings) {
    auto negative = findNegativeVariables(survey);
    for (const List& list : survey.lists()) {
        checkReachability(list, findings);
        for (const Sentence& sentence : *list.sentences) {
            checkDoubleBar(sentence, findings);
            if (sentence.kind != SentenceKind::For) continue;
            const bool named = sentence.step && sentence.step->form == Form::Name;
            checkDirection(sentence, named && negative[list.context.scope->find(sentence.step->text)], findings);
        }
    }
}

}  // namespace menagerie::yazoo::check
