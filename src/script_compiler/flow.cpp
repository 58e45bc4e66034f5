// The translator's work on sentences: conditions, loops and the jumps out of them.

#include <algorithm>

#include "script_compiler/arrays.hpp"
#include "script_compiler/translator.hpp"

namespace menagerie::script_compiler {
namespace {

using syntax::SentenceKind;

const Sentence& takeSentence(Sentences& rest) { return std::exchange(rest, rest.subspan(1)).front(); }

bool endsBlock(SentenceKind kind) {
    using enum SentenceKind;
    return kind == ElseIf || kind == Else || kind == EndIf || kind == EndWhile || kind == Until || kind == EndFor;
}

bool hasContinue(std::span<const Statement> statements) {
    return std::ranges::any_of(statements, [](const Statement& statement) {
        return statement.isContinue ||
               (statement.kind == Kind::If && (hasContinue(statement.body) || hasContinue(statement.otherwise)));
    });
}

/// Outlines have no `continue`. What follows one moves into the other branch of its `if`, or else under a test of
/// `isSkipping`.
void removeContinues(Builder& builder, Block& block, const Formula& isSkipping) {
    const auto found = std::ranges::find_if(block, [](const Statement& it) { return hasContinue({&it, 1}); });
    if (found == block.end()) return;
    Block rest(std::make_move_iterator(found + 1), std::make_move_iterator(block.end()));
    block.erase(found + 1, block.end());
    Statement& last = block.back();
    if (last.isContinue) {
        last = {Kind::Set, isSkipping.slot(), {1}};
        return;
    }
    if (alwaysLeaves(last.body) || alwaysLeaves(last.otherwise)) {
        std::ranges::move(rest, std::back_inserter(alwaysLeaves(last.body) ? last.otherwise : last.body));
        rest.clear();
    }
    builder.at(builder.offset(), [&] {
        for (Block* inner : {&last.body, &last.otherwise, &rest}) removeContinues(builder, *inner, isSkipping);
    });
    if (!rest.empty()) block.push_back({Kind::If, 0, {equal(isSkipping, 0)}, {}, std::move(rest)});
}

std::size_t depthOf(const Block& block) {
    std::size_t deepest = 0;
    for (const Statement& inner : block) deepest = std::max({deepest, depthOf(inner.body), depthOf(inner.otherwise)});
    return block.empty() ? 0 : deepest + 1;
}

Statement breakIf(const Formula& condition) { return {Kind::If, 0, {condition}, {}, {{Kind::Break}}}; }

}  // namespace

Draft Translator::translate(Sentences script) {
    Frame frame{.scope = &workspace_};
    frame_ = &frame;
    translateSentences(script);
    frame_ = nullptr;
    return std::move(builder_.draft);
}

void Translator::translateSentences(Sentences& rest) {
    while (!rest.empty() && !endsBlock(rest.front().kind)) {
        builder_.at(rest.front().offset, [&] { translateSentence(rest); });
    }
}

Block Translator::translateBlock(Sentences& rest) {
    const std::size_t mark = frame_->scope->mark();
    ++frame_->blocks;
    Block block = builder_.capture([&] { translateSentences(rest); });
    --frame_->blocks;
    frame_->scope->forgetSince(mark);
    return block;
}

void Translator::translateSentence(Sentences& rest) {
    const Sentence& sentence = takeSentence(rest);
    Formula condition;
    switch (sentence.kind) {
        case SentenceKind::Value:
            if (sentence.expression->form == syntax::Form::Call) {
                builder_.at(sentence.expression->offset, [&] { return translateCall(*sentence.expression, false); });
            } else {
                static_cast<void>(operandOf(*sentence.expression));
            }
            return;
        case SentenceKind::If: return translateIf(sentence, rest);
        case SentenceKind::For: return translateFor(sentence, rest);
        case SentenceKind::While: {
            ++frame_->blocks;
            Block test = builder_.capture([&] { condition = conditionOf(*sentence.expression); });
            --frame_->blocks;
            emitLoop(std::move(test), condition, translateLoopBody(rest));
            takeSentence(rest);
            return;
        }
        case SentenceKind::Do:
            return builder_.repeatWhile(1, [&] {
                builder_.emitAll(translateLoopBody(rest));
                ++frame_->blocks;
                builder_.emit(breakIf(conditionOf(*takeSentence(rest).expression)));
                --frame_->blocks;
            });
        case SentenceKind::Break: return builder_.emit({Kind::Break});
        case SentenceKind::Continue: return builder_.emit({.kind = Kind::Break, .isContinue = true});
        case SentenceKind::Return: return translateReturn(sentence.expression);
        case SentenceKind::Exit: return builder_.emit({Kind::Stop});
        case SentenceKind::Delete: return translateDelete(*sentence.expression);
        case SentenceKind::Remove: refuse("'remove'");
        default: refuse("a further 'code' block");
    }
}

void Translator::translateIf(const Sentence& head, Sentences& rest) {
    const Formula condition = conditionOf(*head.expression);
    Block body = translateBlock(rest);
    Block otherwise;
    const Sentence& next = takeSentence(rest);
    if (next.kind == SentenceKind::Else) {
        otherwise = translateBlock(rest);
        takeSentence(rest);
    } else if (next.kind == SentenceKind::ElseIf) {
        ++frame_->blocks;
        otherwise = builder_.at(next.offset, [&] { return builder_.capture([&] { translateIf(next, rest); }); });
        --frame_->blocks;
    }
    builder_.emit({Kind::If, 0, {condition}, {}, std::move(body), std::move(otherwise)});
}

Block Translator::translateLoopBody(Sentences& rest) {
    Block body = translateBlock(rest);
    if (!hasContinue(body)) return body;
    const Formula isSkipping = builder_.temporary("is_skipping", {0, 1});
    removeContinues(builder_, body, isSkipping);
    if (depthOf(body) > outline::kDeepestNesting) refuse("a loop with so many uses of 'continue'");
    body.insert(body.begin(), {Kind::Set, isSkipping.slot(), {0}});
    return body;
}

/// `test` is what must run before each look at the condition.
void Translator::emitLoop(Block test, const Formula& condition, Block body) {
    if (std::ranges::all_of(test, [](const Statement& statement) { return statement.kind == Kind::Require; })) {
        body.insert(body.end(), test.begin(), test.end());
        builder_.emitAll(std::move(test));
        return builder_.emit({Kind::While, 0, {condition}, {}, std::move(body)});
    }
    test.push_back(breakIf(negation(condition)));
    std::ranges::move(body, std::back_inserter(test));
    builder_.emit({Kind::While, 0, {1}, {}, std::move(test)});
}

/// A `for` is a `while` in Yazoo. The simplifier finds those that can be counted loops.
void Translator::translateFor(const Sentence& head, Sentences& rest) {
    const Number counter = operandOf(*head.expression).number();
    if (!counter.place || counter.place->kind() != Kind::Variable) refuse("a 'for' whose counter is no plain variable");
    store(builder_, counter, operandOf(*head.low).number());

    const auto counterBefore = [&](const Expression* next) {
        return hasEffects(next) ? pinned(builder_, counter) : counter;
    };
    const bool goesDown = head.step != nullptr && head.step->isNegativeLiteral();
    Formula condition;
    ++frame_->blocks;
    Block test = builder_.capture([&] {
        const Number now = counterBefore(head.high);
        condition = compare(goesDown ? syntax::Symbol::GreaterOrEqual : syntax::Symbol::LessOrEqual, now,
                            operandOf(*head.high).number());
    });
    Block body = builder_.capture([&] {
        builder_.emitAll(translateLoopBody(rest));
        const Number now = counterBefore(head.step);
        const Number stride = head.step == nullptr ? Number{1} : operandOf(*head.step).number();
        store(builder_, counter, calculate(builder_, syntax::Symbol::Plus, now, stride));
    });
    --frame_->blocks;
    takeSentence(rest);
    emitLoop(std::move(test), condition, std::move(body));
}

void Translator::translateDelete(const Expression& target) {
    using syntax::Form;
    if (target.form != Form::Index && target.form != Form::Range && target.form != Form::All) {
        refuse("'delete' of anything but elements of an array");
    }
    const Array array = operandOf(*target.left).array();
    if (target.form == Form::All) return resize(builder_, array, 0);
    const auto [first, last] = boundsOf(target);
    deleteFrom(builder_, array, first, last);
}

}  // namespace menagerie::script_compiler
