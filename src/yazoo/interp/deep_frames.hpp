#pragma once

#include <span>
#include <unordered_set>

#include "yazoo/interp/frame.hpp"
#include "yazoo/objects/edit.hpp"

namespace menagerie::yazoo {

/// Knows which variables the frames far down the stack refer to, so that moving elements or removing a member need not
/// search them all. A frame does not change while it waits for a call, so it is looked at once: a flag on the head of
/// its argument list, which the next call clears, says that it and all below it have been.
class DeepFrames {
public:
    /// The lowest frame from `top` down that may have a place in `owner` or an instance of one of `columns`; null if
    /// any may.
    [[nodiscard]] const Frame* lowestUser(Frame* top, const Variable& owner,
                                          std::span<const ColumnEdit> columns) noexcept;
    /// A register of a waiting frame is about to be given this value.
    void noteChanged(const Value& value) {
        if (!instances_.empty()) note(value);
    }
    void forgetUnmarked();

private:
    void note(const Value& value);
    void noteFrom(Frame* first);

    std::unordered_set<const Variable*> instances_;
    std::unordered_set<const Variable*> places_;
};

}  // namespace menagerie::yazoo
