#include "yazoo/interp/shortcuts.hpp"

#include "yazoo/builtins/joining.hpp"
#include "yazoo/interp/fast_paths.hpp"
#include "yazoo/interp/lists.hpp"
#include "yazoo/interp/names.hpp"
#include "yazoo/interp/quick_arrays.hpp"
#include "yazoo/interp/quick_define.hpp"
#include "yazoo/interp/quick_ranges.hpp"
#include "yazoo/interp/quick_records.hpp"
#include "yazoo/objects/columns.hpp"
#include "yazoo/objects/place.hpp"

namespace menagerie::yazoo {
namespace {

class Shortcuts {
public:
    explicit Shortcuts(Machine& machine) : machine_(machine), frame_(*machine.top), now_(*frame_.ip) {}

    [[nodiscard]] Shortcut take() const {
        switch (now_.op) {
            case Op::Assign: return nextIf(assign());
            case Op::ForceAssign: return nextIf(takeByte());
            case Op::AssignFromList: return nextIf(packRecord(now_, a(), &frame_.reg(now_.b)));
            case Op::AssignToList: return nextIf(assignToList());
            case Op::Builtin:
                return nextIf(now_.immediate == static_cast<Word>(BuiltinId::PrintString) && printScalars());
            case Op::PlaceStep: return nextIf(stepIntoArray());
            case Op::MakeList: return nextIf(makeList());
            case Op::QuickDefine: return jumpIf(quickDefine(machine_, frame_, now_));
            case Op::QuickRelink: return jumpIf(quickRelink(machine_, now_, a(), b()));
            case Op::QuickDeclare: return jumpIf(quickDeclare(machine_, frame_, now_));
            case Op::QuickCopyAll:
            case Op::SkipOptions: return jumpIf(false);
            default: return Shortcut::None;
        }
    }

private:
    [[nodiscard]] Value a() const { return readOperand(frame_, now_.a); }
    [[nodiscard]] Value b() const { return readOperand(frame_, now_.b); }
    [[nodiscard]] Value& result() const { return frame_.reg(now_.result); }
    [[nodiscard]] static Shortcut nextIf(bool done) { return done ? Shortcut::Next : Shortcut::None; }
    /// For an instruction that the general way follows.
    [[nodiscard]] static Shortcut jumpIf(bool done) { return done ? Shortcut::Jump : Shortcut::Next; }

    [[nodiscard, gnu::noinline]] bool assign() const {
        const Value target = a();
        if (isScalar(target.kind)) return false;
        const Value source = b();
        return copyRecord(now_, target, source) || copyRange(target, source);
    }

    [[nodiscard, gnu::noinline]] bool assignToList() const {
        const Value* const items = &frame_.reg(now_.b);
        return now_.a == kNoOperand ? unpackRecord(now_, items, *frame_.arguments) : unpackRecord(now_, items, a());
    }

    [[nodiscard]] bool makeList() const {
        result().pointAt(buildList(machine_, frame_, now_.block->lists[now_.hint], now_.b), 0);
        now_.seen = Kind::Composite;
        return true;
    }

    /// `byte =! text`
    [[nodiscard, gnu::noinline]] bool takeByte() const {
        const Value target = a();
        if (!target.is(Form::Element, Kind::Ubyte)) return false;
        const Value source = b();
        if (source.kind != Kind::String || viewOf(source.read<Text*>()).size() != 1) return false;
        target.write(source.read<Text*>()->bytes[0]);
        now_.seen = Kind::Ubyte;
        return true;
    }

    [[nodiscard, gnu::noinline]] bool printScalars() const {
        if (now_.a != kNoOperand || now_.count == 0 || now_.count > machine_.spareValues.size()) return false;
        const std::span values = std::span(machine_.spareValues).first(now_.count);
        for (std::uint32_t index = 0; index < now_.count; ++index) {
            values[index].copySingle(readOperand(frame_, now_.block->operandLists[now_.hint + index]));
            if (!isScalar(values[index].kind)) return false;
        }
        if (!values[0].is(Form::Element, Kind::String)) return false;
        Text* const text = joinScalars(machine_.space.heap, values.subspan(1), values[0].read<Text*>());
        if (text == nullptr) return false;
        values[0].write(text);
        result().setTag(Form::Void);
        return true;
    }

    /// The steps into an array that owns its elements, where the indices are there.
    [[nodiscard, gnu::noinline]] bool stepIntoArray() const {
        if (now_.has(Instruction::kMaking)) return false;
        const Value array = a();
        if (array.kind != Kind::Composite || array.variable->shape->layout != ArrayLayout::Fixed) return false;
        now_.shape = array.variable->shape;
        const std::uint32_t top = array.variable->slots[0].width;
        const auto opcode = static_cast<Opcode>(now_.detail);
        if (opcode == Opcode::StepToAll)
            return yieldIndices(array, 0, top, Value::kIsRange | Value::kStar | Value::kWhole);
        std::int64_t low = 0;
        std::int64_t high = 0;
        if (opcode == Opcode::StepToMember || !fast::asIndex(b(), low)) return false;
        if (opcode == Opcode::StepToIndex)
            return low >= 1 && low <= top && yieldIndices(array, low - 1, 1, Value::kThroughIndex);
        if (opcode == Opcode::StepToIndices) {
            return fast::asIndex(readOperand(frame_, now_.c), high) && low >= 1 && low <= high && high <= top &&
                   yieldIndices(array, low - 1, high - low + 1, Value::kIsRange);
        }
        if (endChangeOf(now_) == EndChange::None || array.variable->isColumn()) return false;
        if (opcode == Opcode::Resize) {
            if (low >= 0) resizeMember(machine_.space, array.span(), 0, low);
            return low >= 0;
        }
        if (low < 1 || low - 1 > top) return false;
        editIndices(machine_.space, array.span(), 0, low - 1, 0, 1);
        return yieldIndices(array, low - 1, 1, 0);
    }

    [[nodiscard]] bool yieldIndices(const Value& array, std::int64_t first, std::int64_t count,
                                    std::uint16_t flags) const {
        const Place place{
            {array.span(), 0}, static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(count), flags};
        const Slot& slot = place.slot();
        const std::uint32_t instance = array.offset * slot.width + place.first;
        if (!now_.has(Instruction::kFollows)) {
            result() = place.pack();
        } else if (place.has(Value::kIsRange)) {
            result() = Value::ofSpan({slot.target, instance, place.indices}, true);
        } else {
            result().pointAt(slot.target, instance);
            now_.seen = slot.target->kind;
        }
        return true;
    }

    Machine& machine_;
    Frame& frame_;
    Instruction& now_;
};

}  // namespace

Shortcut takeShortcut(Machine& machine) { return Shortcuts(machine).take(); }

}  // namespace menagerie::yazoo
