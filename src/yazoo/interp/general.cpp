#include "yazoo/interp/general.hpp"

#include <fmt/core.h>

#include "yazoo/builtins/builtins.hpp"
#include "yazoo/interp/hosting.hpp"
#include "yazoo/interp/lists.hpp"
#include "yazoo/interp/names.hpp"
#include "yazoo/interp/quick_records.hpp"
#include "yazoo/interp/report.hpp"
#include "yazoo/interp/shortcuts.hpp"
#include "yazoo/interp/traps.hpp"
#include "yazoo/lower/declarations.hpp"
#include "yazoo/objects/code_values.hpp"
#include "yazoo/objects/copy.hpp"
#include "yazoo/objects/define.hpp"
#include "yazoo/objects/steps.hpp"

namespace menagerie::yazoo {
namespace {

/// One run of one instruction.
class General {
public:
    explicit General(Machine& machine)
        : machine_(machine),
          space_(machine.space),
          frame_(*machine.top),
          instruction_(*frame_.ip),
          block_(frame_.block()) {}

    [[gnu::noinline]] bool run() {
        // What is assigned to must be a variable, and nothing may still read it where it was held.
        const bool isAssignment = instruction_.op == Op::Assign || instruction_.op == Op::ForceAssign ||
                                  instruction_.op == Op::AssignFromList;
        const Operand target = instruction_.assigns ? instruction_.result : isAssignment ? instruction_.a : kNoOperand;
        if (isTemporary(target)) giveVariable(machine_, frame_.reg(target));
        switch (plain(instruction_.op)) {
            case Op::Compare: return decide(ordering());
            case Op::Equal:
                return decide(equality([](ObjectSpace& space, const Value& left, const Value& right) {
                    const unsigned outcome = compareRecords(left, right);
                    return outcome != 0 ? outcome == kEqual : areEqual(space, left, right);
                }));
            case Op::Same:
                return decide(equality(
                    [](ObjectSpace&, const Value& left, const Value& right) { return areSameStorage(left, right); }));
            case Op::Logic: return decide(1 << (2 * a().integer + b().integer));
            default: break;
        }
        if (instruction_.result == kNoOperand) {
            act();
        } else if (instruction_.assigns) {
            const Value number = arithmetic();
            machine_.assigning = &instruction_;
            assign(equate, instruction_.result, number);
        } else {
            const Value result = evaluate();
            frame_.reg(instruction_.result) = result;
            instruction_.note(result);
        }
        return false;
    }

private:
    [[nodiscard]] Value a() const { return readOperand(frame_, instruction_.a); }
    [[nodiscard]] Value b() const { return readOperand(frame_, instruction_.b); }
    [[nodiscard]] bool isTemporary(Operand operand) const { return block_.isTemporary(operand); }
    [[nodiscard]] DefineKey key() const {
        const Origin& origin = block_.originOf(instruction_);
        return {&frame_, origin.define != nullptr ? origin.define : origin.node};
    }

    [[nodiscard]] bool decide(unsigned outcome) const {
        const bool holds = (instruction_.detail & outcome) != 0;
        if (instruction_.result != kNoOperand) frame_.reg(instruction_.result).holdInteger(holds ? 1 : 0);
        return holds && instruction_.result == kNoOperand;
    }

    [[nodiscard]] Ordering ordering() const {
        const Number left = numberOf(a(), 0);
        return compare(left, numberOf(b(), 1));
    }

    template <typename Test>
    [[nodiscard]] Ordering equality(Test test) const {
        const Value left = a();
        return test(space_, left, b()) ? kEqual : kUnordered;
    }

    [[nodiscard]] Value arithmetic() const {
        machine_.assigning = nullptr;
        const auto operation = static_cast<Arithmetic>(plain(instruction_.op));
        const Number left = numberOf(a(), 0);
        const Number right = numberOf(b(), 1);
        if (operation == Arithmetic::Divide && right.toReal() == 0) machine_.warn({ErrorCode::DivisionByZero, {}});
        return valueOf(calculate(operation, left, right));
    }

    /// `right` is a copy, or the register itself.
    void assign(void (*copy)(ObjectSpace&, Value&, const Value&), Operand left, const Value& right) const {
        if (!isTemporary(left)) {
            Value target = readOperand(frame_, left);
            return copy(space_, target, right);
        }
        copy(space_, frame_.reg(left), right);
    }

    void assignOperand(void (*copy)(ObjectSpace&, Value&, const Value&)) const {
        if (isTemporary(instruction_.b)) return assign(copy, instruction_.a, settled(instruction_.b));
        assign(copy, instruction_.a, b());
    }

    [[nodiscard]] Value& settled(Operand operand) const {
        frame_.reg(operand).settle();
        return frame_.reg(operand);
    }

    [[nodiscard]] Value list(std::size_t number, Operand first) const {
        return Value::ofElement(buildList(machine_, frame_, block_.lists[number], first));
    }
    [[nodiscard]] Value list() const { return list(instruction_.hint, instruction_.b); }

    void assignToList() const {
        Value left = list();
        const Operand second = instruction_.b + static_cast<Operand>(instruction_.count) * kRegisterBytes;
        if (instruction_.op == Op::AssignLists) return equate(space_, left, list(instruction_.immediate, second));
        equate(space_, left, instruction_.a == kNoOperand ? argumentList(machine_, frame_) : a());
    }

    [[nodiscard]] Value readPrimitive() const {
        Value value = a();
        if (isNumeric(value.kind)) return valueOf(numberOf(value, 0));
        if (value.kind == Kind::String) return Value::ofText(value.read<Text*>());
        if (value.kind != Kind::Block) return value;
        Value copy = Value::ofElement(space_.makeVariable(value.variable->type()));
        equate(space_, copy, value);
        return copy;
    }

    [[nodiscard]] Value that() const {
        for (Frame* frame = frame_.parent; frame != nullptr && frame->ip->op == Op::Construct; frame = frame->parent) {
            if (frame->ip->b != kNoOperand) {
                if (frame->block().isTemporary(frame->ip->b)) giveVariable(machine_, frame->reg(frame->ip->b));
                const Value left = readOperand(*frame, frame->ip->b);
                return left.form == Form::Place ? Place::of(left).value() : left;
            }
            if (!frame->ip->has(Instruction::kInheritsThat)) break;
        }
        fail(ErrorCode::NotAVariable, "'that' means something only on the right of '=' or '=!'");
    }

    [[nodiscard]] Value argument() const {
        const std::int64_t index = integerOf(b(), 1);
        if (const std::optional<Value> item = argumentAt(machine_, frame_, index)) return *item;
        return Step(space_, argumentList(machine_, frame_)).toIndex(index).value();
    }

    [[nodiscard]] Value argumentCount() const {
        const Value& head = *frame_.arguments;
        if (head.form != Form::Arguments) return callBuiltin(BuiltinId::Top, {&head, 1});
        machine_.environment.setInteger(RegisterId::Slong, head.offset);
        return Value::ofInteger(head.offset);
    }

    [[nodiscard]] Value callBuiltin(BuiltinId id, std::span<const Value> arguments) const {
        return runBuiltin(id, {machine_.environment, space_, arguments, frame_.span(), frame_.path});
    }

    [[nodiscard]] Value builtin() const {
        const auto id = static_cast<BuiltinId>(instruction_.immediate);
        std::vector<Value>& arguments = machine_.builtinArguments;
        arguments.clear();
        if (instruction_.a != kNoOperand) {
            gatherIndices(space_, a(), arguments);
            return callBuiltin(id, arguments);
        }

        const std::span operands = std::span(block_.operandLists).subspan(instruction_.hint, instruction_.count);
        for (std::size_t index = 0; index < operands.size(); ++index) {
            const bool isBorrowed = isTemporary(operands[index]) && frame_.reg(operands[index]).form == Form::Borrowed;
            if (isBorrowed && writesArgument(id, index, readOperand(frame_, operands[0]).kind)) {
                giveVariable(machine_, frame_.reg(operands[index]));
            }
        }
        for (const Operand operand : operands) {
            Value& value = arguments.emplace_back(readOperand(frame_, operand));
            if (value.kind == Kind::None) value = asItem(space_, value, arguments.size() - 1);
        }
        if (!arguments.empty())
            instruction_.shape = arguments[0].kind == Kind::Composite ? arguments[0].variable->shape : nullptr;
        return callBuiltin(id, arguments);
    }

    [[nodiscard]] std::optional<Making> making() const {
        if (!instruction_.has(Instruction::kMaking)) return std::nullopt;
        return Making{key(), instruction_.defineFlags(), !frame_.span().isWhole()};
    }

    [[nodiscard]] Place placeOfName() const {
        const Word id = instruction_.immediate;
        const std::optional<Making> make = making();
        if (!make) return Place::wholeMember(require(frame_, id, instruction_.hint));
        if (frame_.instance == Frame::kDeleted) failDeletedSelf();
        const Found found = static_cast<Search>(instruction_.detail) == Search::DefineInPlace
                                ? lookUp<Search::DefineInPlace>(frame_, id, instruction_.hint)
                                : lookUp<Search::DefineOnPath>(frame_, id, instruction_.hint);
        return Step::toName(space_, frame_.span(), found, id, *make);
    }

    [[nodiscard]] Place step() const {
        const Value base = a();
        if (base.kind == Kind::Composite) instruction_.shape = base.variable->shape;
        Step step(space_, base, making());
        const auto opcode = static_cast<Opcode>(instruction_.detail);
        if (opcode == Opcode::StepToMember) return step.toMember(instruction_.immediate, instruction_.hint);
        if (opcode == Opcode::StepToAll) return step.toAll();
        const std::int64_t low = integerOf(b(), 1);
        const std::int64_t high =
            instruction_.c == kNoOperand ? low : integerOf(readOperand(frame_, instruction_.c), 2);
        switch (opcode) {
            case Opcode::StepToIndex: return step.toIndex(low);
            case Opcode::StepToIndices: return step.toIndices(low, high);
            case Opcode::Resize: return step.resize(low);
            default: break;
        }
        Place inserted = step.insert(low, high, opcode == Opcode::InsertAfter);
        if (instruction_.c != kNoOperand) inserted.flags |= Value::kIsRange;
        return inserted;
    }

    [[nodiscard]] Value define() const {
        Value& left = frame_.reg(instruction_.a);
        Value& right = settled(instruction_.b);
        const unsigned flags = instruction_.defineFlags();
        if ((flags & kRelink) != 0 && right.form == Form::Borrowed) giveVariable(machine_, right);
        if ((flags & kEquate) != 0) giveVariable(machine_, left);
        if ((flags & kRunConstructor) != 0 && left.form == Form::Place) {
            if (const Type* const type = sourceTypeOf(space_, right).type) seekPrototype(*type);
        }
        retarget(space_, left, right, flags, key());
        return left;
    }

    [[nodiscard]] Value temporaryVariable() const {
        const SourceType source = sourceTypeOf(space_, a());
        return source.type == nullptr ? Value::ofVoid()
                                      : Value::ofElement(space_.makeVariable(source.type, 1, source.paths));
    }

    [[nodiscard]] Value withBoth(Value (*operation)(ObjectSpace&, const Value&, const Value&)) const {
        const Value left = a();
        return operation(space_, left, b());
    }

    /// The instructions that have a result.
    [[nodiscard]] Value evaluate() const {
        switch (plain(instruction_.op)) {
            case Op::Move: return a();
            case Op::ReadNumber: return valueOf(numberOf(a(), instruction_.detail));
            case Op::ReadPrimitive: return readPrimitive();
            case Op::This:
                return frame_.instance == Frame::kDeleted ? Value::ofForm(Form::Lost) : Value::ofSpan(frame_.span());
            case Op::That: return that();
            case Op::Args: return argumentList(machine_, frame_);
            case Op::ArgumentCodes: return argumentCodes(machine_, frame_);
            case Op::Argument: return argument();
            case Op::ArgumentCount: return argumentCount();
            case Op::Braces: return Value::ofType(instruction_.braces->type(), scopeOf(machine_, frame_));
            case Op::BlockType: return blockType(space_, a());
            case Op::Append: return withBoth(appendCodes);
            case Op::Substitute: return withBoth(substituteCodes);
            case Op::CodeNumber: return withBoth(chooseBlock);
            case Op::Temporary: return temporaryVariable();
            case Op::Builtin: return builtin();
            case Op::Native: return runNative(machine_);
            case Op::PlaceName: return placeOfName().pack();
            case Op::Member:
            case Op::Index:
            case Op::PlaceStep: return instruction_.has(Instruction::kFollows) ? step().value() : step().pack();
            case Op::Follow: return a().form == Form::Place ? Place::of(a()).value() : a();
            case Op::Define: return define();
            case Op::TrapEnd: return endTrap(machine_);
            default: return arithmetic();
        }
    }

    void reserve() const {
        NameSite& site = block_.site(instruction_.a);
        if ((instruction_.flags & kAddMembers) == 0) return static_cast<void>(require(frame_, site.id, site.hint));
        reserveName(space_, frame_.span(), site.id, instruction_.defineFlags(), key());
    }

    void listHidden() const {
        if (frame_.self->shape->find(instruction_.immediate, instruction_.hint) != kNoMember) return;
        space_.addMember(*frame_.self, {instruction_.immediate, nullptr, Member::kIsHidden | Member::kIsUnjammable},
                         {});
    }

    [[noreturn]] void failAsTold() const {
        const auto code = static_cast<ErrorCode>(instruction_.immediate);
        fail(code,
             code == ErrorCode::NotAVariable ? "the left side is a computed value, which cannot be assigned to" : "");
    }

    /// The instructions that have none.
    void act() const {
        switch (instruction_.op) {
            case Op::Assign: return assignOperand(equate);
            case Op::ForceAssign: return assignOperand(forceEquate);
            case Op::AssignFromList: return assign(equate, instruction_.a, list());
            case Op::AssignLists:
            case Op::AssignToList: return assignToList();
            case Op::Remove: return removeMember(space_, Place::of(a()));
            case Op::Delete: return deleteIndices(space_, Place::of(a()));
            case Op::Reserve: return reserve();
            case Op::RequireMember: return static_cast<void>(step());
            case Op::ListHidden: return listHidden();
            case Op::FinishDefine:
                return finishDefine(space_, frame_.reg(instruction_.a),
                                    settled(instruction_.b == kNoOperand ? instruction_.a : instruction_.b),
                                    instruction_.defineFlags(), key());
            case Op::TrapBegin: return beginTrap(machine_, frame_, &instruction_ + instruction_.jump);
            case Op::Trace: return traceSentence(machine_);
            default: failAsTold();
        }
    }

    Machine& machine_;
    ObjectSpace& space_;
    Frame& frame_;
    Instruction& instruction_;
    Block& block_;
};

bool runAfterCollection(Machine& machine) {
    machine.collect();
    struct Flag {
        bool& value;
        ~Flag() { value = false; }
    } const justCollected{machine.space.justCollected = true};
    return General(machine).run();
}

}  // namespace

bool runGeneral(Machine& machine) {
    if (machine.signal.raised()) machine.poll();
    try {
        machine.top->ip->executed = true;
        if (const Shortcut taken = takeShortcut(machine); taken != Shortcut::None) return taken == Shortcut::Jump;
        return General(machine).run();
    } catch (const NeedsCollection&) {
        return runAfterCollection(machine);
    }
}

}  // namespace menagerie::yazoo
