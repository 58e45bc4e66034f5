#include "yazoo/syntax/flow_nesting.hpp"

namespace menagerie::yazoo::syntax {

using enum SentenceKind;

void FlowNesting::enter(SentenceKind kind) {
    switch (kind) {
        case If: return open(EndIf, CompileCode::EndIfExpected);
        case While: return open(EndWhile, CompileCode::EndWhileExpected);
        case For: return open(EndFor, CompileCode::EndForExpected);
        case Do: return open(Until, CompileCode::UntilExpected);
        case ElseIf:
        case Else: return branch(kind);
        case EndIf:
        case EndWhile:
        case EndFor:
        case Until: return close(kind);
        case Break:
        case Continue:
            if (openLoops_ > 0) return;
            cursor_.unexpected(CompileCode::IllegalControlCommand,
                               "it must be inside a loop, and in the same braces or argument list as that loop");
        case Code:
            if (open_.empty()) return;
            cursor_.unexpected(CompileCode::IllegalControlCommand,
                               "'code' and ';' start a new block, so they cannot be inside an 'if' or a loop; "
                               "sentences are separated by commas");
        default: return;
    }
}

void FlowNesting::finish() const {
    if (!open_.empty()) cursor_.unclosed(open_.back().ifUnclosed, open_.back().offset);
}

void FlowNesting::open(SentenceKind terminator, CompileCode ifUnclosed) {
    open_.push_back({terminator, ifUnclosed, cursor_.offset()});
    if (terminator != EndIf) ++openLoops_;
}

void FlowNesting::branch(SentenceKind kind) {
    if (open_.empty()) cursor_.unexpected(CompileCode::MustFollowIf, "no 'if' is open here");
    Construct& innermost = open_.back();
    if (innermost.terminator != EndIf) cursor_.unclosed(CompileCode::MustFollowIf, innermost.offset);
    if (innermost.hasElse) cursor_.unexpected(CompileCode::MustFollowIf, "this 'if' has had its 'else'");
    innermost.hasElse = kind == Else;
}

void FlowNesting::close(SentenceKind terminator) {
    if (open_.empty()) cursor_.unexpected(CompileCode::UnexpectedTerminator, "no 'if' or loop is open here");
    if (open_.back().terminator != terminator) finish();
    open_.pop_back();
    if (terminator != EndIf) --openLoops_;
}

}  // namespace menagerie::yazoo::syntax
