#include "yazoo/foreign/routine_call.hpp"

#include <userfn.h>

#include <forward_list>
#include <vector>

#include "yazoo/foreign/c_data.hpp"
#include "yazoo/foreign/guarded_call.hpp"
#include "yazoo/objects/copy.hpp"

namespace menagerie::yazoo::foreign {
namespace {

static_assert(ARG_DOUBLE == static_cast<int>(Kind::Double) && ARG_STRING == static_cast<int>(Kind::String));

/// A column of strings as the lists that C may change. A script's strings share their bytes, so these are copies.
class StringLists {
public:
    explicit StringLists(const Span& column) : column_(column), lists_(column.count, linkedlist{0, nullptr, 1, 0}) {}
    StringLists(const StringLists&) = delete;
    StringLists& operator=(const StringLists&) = delete;
    ~StringLists() {
        for (linkedlist& list : lists_) DeleteLinkedList(&list);
    }

    linkedlist* fill() {
        for (std::size_t index = 0; index < lists_.size(); ++index) {
            const Text* const text = originals_.emplace_back(column_.variable->text(column_.offset + index));
            if (text == nullptr) continue;
            if (NewLinkedList(&lists_[index], text->count, 1, 0, 0) != LL_PASSED)
                fail(ErrorCode::OutOfMemory, "there is no room to copy a string for C");
            SetElements(&lists_[index], 1, text->count, text->bytes);
        }
        return lists_.data();
    }

    /// A string that is passed twice keeps the change that was made through either list.
    void writeBack(Heap& heap) const {
        for (std::size_t index = 0; index < lists_.size(); ++index) {
            const linkedlist& list = lists_[index];
            Text*& text = column_.variable->text(column_.offset + index);
            if (list.memory == nullptr) {
                if (originals_[index] != nullptr) text = nullptr;
                continue;
            }
            const std::string_view bytes(lnklstAt(&list, 1), list.elementnum * list.elementsize);
            if (originals_[index] == nullptr || viewOf(originals_[index]) != bytes) text = makeText(heap, bytes);
        }
    }

private:
    Span column_;
    std::vector<linkedlist> lists_;
    std::vector<const Text*> originals_;
};

}  // namespace

int runRoutine(ObjectSpace& space, Routine routine, std::span<const Value> arguments) {
    std::vector<char*> argv;
    std::vector<arg_info> infos;
    argv.reserve(arguments.size() + 1);
    infos.reserve(arguments.size() + 1);
    std::forward_list<StringLists> strings;
    const auto pass = [&](const Span& column) {
        const Variable& variable = *column.variable;
        const bool isString = variable.kind == Kind::String;
        argv.push_back(isString ? reinterpret_cast<char*>(strings.emplace_front(column).fill())
                                : reinterpret_cast<char*>(variable.element(column.offset)));
        infos.push_back(
            {static_cast<Ulong>(variable.kind), isString ? sizeof(linkedlist) : variable.elementBytes(), column.count});
    };
    for (const Value& argument : arguments) {
        if (argument.kind == Kind::Composite) {
            for (const Span& column : columnsOf(space, argument.span())) pass(column);
        } else if (argument.form != Form::Void) {
            pass(spanOfData(space, argument));
        }
    }
    argv.push_back(reinterpret_cast<char*>(infos.data()));

    const int result = guardedCall([&] { return routine(static_cast<int>(infos.size()), argv.data()); });
    for (const StringLists& lists : strings) lists.writeBack(space.heap);
    return result;
}

}  // namespace menagerie::yazoo::foreign
