#pragma once

#include <cstddef>
#include <vector>

#include "yazoo/syntax/cursor.hpp"
#include "yazoo/syntax/tree.hpp"

namespace menagerie::yazoo::syntax {

/// Checks that the `if`s and loops of one list of sentences pair up.
class FlowNesting {
public:
    explicit FlowNesting(const Cursor& cursor) : cursor_(cursor) {}

    /// Takes note of the sentence that starts at the cursor, and fails if it is out of place.
    void enter(SentenceKind kind);
    /// Fails if anything is still open.
    void finish() const;

private:
    struct Construct {
        SentenceKind terminator;
        CompileCode ifUnclosed;
        std::size_t offset;
        bool hasElse = false;
    };

    void open(SentenceKind terminator, CompileCode ifUnclosed);
    void branch(SentenceKind kind);
    void close(SentenceKind terminator);

    const Cursor& cursor_;
    std::vector<Construct> open_;
    std::size_t openLoops_ = 0;
};

}  // namespace menagerie::yazoo::syntax
