// The translator's work on definitions and assignments, and on the ports that they make.

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "script_compiler/arrays.hpp"
#include "script_compiler/translator.hpp"

namespace menagerie::script_compiler {
namespace {

using syntax::Form;
using syntax::Symbol;

/// By type ID; the integer types come first.
constexpr std::array<Range, 6> kIntegerRanges{
    {{0, 255}, {-128, 127}, {0, 65535}, {-32768, 32767}, {0, Range::kHighest}, {}}};

bool isPortName(std::string_view name, std::string_view stem) {
    return name.starts_with(stem) && name.find_first_not_of("0123456789", stem.size()) == std::string_view::npos;
}

bool isBinary(const Expression& expression, Symbol symbol) {
    return expression.form == Form::Binary && expression.symbol == symbol;
}

/// The name in `a`, `a[*]` or `(a[3] :: slong)`; null for anything else.
const std::string* wholeVariableIn(const Expression& target) {
    const bool isDefinition = isBinary(target, Symbol::Define);
    const Expression* root = isDefinition ? target.left : &target;
    if (root->form == Form::All || (isDefinition && root->form == Form::Index)) root = root->left;
    return root->form == Form::Name ? &root->text : nullptr;
}

bool isInput(const Draft& draft, const Operand& operand) {
    if (const Array* array = operand.as<Array>()) return draft.lists[array->slot].role == Role::Input;
    const Number* const number = operand.as<Number>();
    return number != nullptr && number->whole.kind() == Kind::Variable &&
           draft.variables[number->whole.slot()].role == Role::Input;
}

[[noreturn]] void refuseNewType(const std::string& name) {
    refuse(fmt::format("a second definition of '{}' with another type", name),
           "a variable keeps its type in Yazoo too");
}

const std::string& nameDefinedBy(const Expression& target) {
    if (target.form == Form::Name) return target.text;
    refuse(target.form == Form::Member ? "a record" : "this kind of definition",
           "define a plain name, or an array as in 'a[10] :: slong'");
}

/// The size of each dimension of sets within sets, which must be alike, and hold only computed integers.
std::vector<Formula> shapeOf(const Operand& operand) {
    const Set* const set = operand.as<Set>();
    if (set == nullptr) {
        const Number* const number = operand.as<Number>();
        if (number == nullptr || !number->type.isInteger()) refuse("a set that holds anything but integers");
        if (number->place) refuse("a set that holds a variable", "that would be an alias; add 0 to make a copy");
        return {};
    }
    if (set->members.empty()) refuse("an empty set", "an empty array is defined as in 'a[0] :: slong'");
    std::vector<Formula> sizes = shapeOf(set->members.front());
    for (const Operand& member : std::span(set->members).subspan(1)) {
        if (!std::ranges::equal(shapeOf(member), sizes, &Formula::isSameAs))
            refuse("a set with rows of different sizes");
    }
    sizes.insert(sizes.begin(), std::ssize(set->members));
    return sizes;
}

}  // namespace

Translator::Translator(const SourceText& source, std::span<const outline::Variable> variables,
                       std::span<const outline::List> lists)
    : builder_(source), hasGivenPorts_(!variables.empty() || !lists.empty()) {
    Draft& draft = builder_.draft;
    const auto add = [&](const auto& port, const Operand& operand) {
        workspace_.define(port.name, operand);
        if (port.role == Role::Input) unusedInputs_.insert(port.name);
    };
    for (const outline::Variable& port : variables) add(port, newNumber(builder_, {port.name, port.role}, {}));
    // A search keeps many copies of each list, so one that may grow gets little more room than the ports have.
    if (hasGivenPorts_) draft.usualCapacity = 256;
    for (const outline::List& port : lists) {
        const Range lengths{0, std::max(port.capacity, 1)};
        add(port, Array{draft.lists.size(), port.name, {}, {Formula::length(draft.lists.size(), lengths)}});
        draft.lists.push_back({.name = port.name,
                               .role = port.role,
                               .isGiven = true,
                               .capacity = port.capacity,
                               .length = port.length,
                               .lengths = lengths});
        draft.usualCapacity = std::max(draft.usualCapacity, port.capacity);
    }
    draft.givenVariables = variables.size();
}

Role Translator::roleOf(const std::string& name) const {
    if (hasGivenPorts_ || !frame_->scope->isWorkspace()) return Role::Local;
    return isPortName(name, "input") ? Role::Input : isPortName(name, "output") ? Role::Output : Role::Local;
}

bool Translator::takeAsDefault(const std::string& name, const Operand& source) {
    if (!runsOnce() || !frame_->scope->isWorkspace() || !unusedInputs_.contains(name)) return false;
    const Set* const set = source.as<Set>();
    if ((set != nullptr) != (workspace_.findOwn(name)->as<Array>() != nullptr)) return false;
    std::vector<std::int32_t> values;
    for (const Operand& member : set != nullptr ? std::span(set->members) : std::span(&source, 1)) {
        const Number* const number = member.as<Number>();
        if (number == nullptr || number->fraction || !number->whole.isConstant()) return false;
        values.push_back(number->whole.value());
    }
    builder_.draft.defaults[name] = std::move(values);
    unusedInputs_.erase(name);
    return true;
}

Operand Translator::translateAssignment(const Expression& binary) {
    if (translateAppend(binary)) return {};
    const std::string* const name = wholeVariableIn(*binary.left);
    const bool wasUnused = name != nullptr && (unusedInputs_.contains(*name) || workspace_.findOwn(*name) == nullptr);
    Operand target = operandOf(*binary.left);
    // Naming an input on the left is no use of it.
    const bool isFirstUse = wasUnused && isInput(builder_.draft, target);
    if (isFirstUse) unusedInputs_.insert(*name);

    if (hasEffects(binary.right)) target = held(builder_, target);
    thats_.push_back(target);
    const Operand source = operandOf(*binary.right);
    thats_.pop_back();
    if (!isFirstUse || !takeAsDefault(*name, source)) assign(builder_, target, source);
    if (isFirstUse) unusedInputs_.erase(*name);
    return target;
}

/// `a[+top(a) + 1] = x` as one Append, if the value cannot tell the difference.
bool Translator::translateAppend(const Expression& binary) {
    const Expression& path = *binary.left;
    const bool inserts = path.form == Form::InsertAt || path.form == Form::InsertAfter;
    if (!inserts || path.last != nullptr || binary.parenthesised) return false;
    Number target;
    Block insertion = builder_.capture([&] { target = operandOf(path).number(); });
    const Block pinning = builder_.capture([&] { thats_.push_back(held(builder_, target)); });
    Number value;
    Block preparation = builder_.capture([&] { value = operandOf(*binary.right).number(); });
    const Number place = thats_.back().number();
    thats_.pop_back();

    const Footprint grown = builder_.draft.writesOf(insertion);
    const Formula item = rounded(value, Rounding::TowardZero);
    bool isPlain = insertion.size() == 1 && !hasEffects(binary.right) && !grown.affects(item) &&
                   item.range().isWithin(target.type.holds.low, target.type.holds.high);
    forEachFormula(preparation, [&](const Formula& part) { isPlain = isPlain && !grown.affects(part); });
    if (isPlain) {
        builder_.emitAll(std::move(preparation));
        builder_.emit({Kind::Append, insertion.front().slot, {item}});
        return true;
    }
    builder_.emitAll(std::move(insertion));
    builder_.emitAll(pinning);
    builder_.emitAll(std::move(preparation));
    store(builder_, place, value);
    return true;
}

NumberType Translator::typeNamedBy(const Expression& expression) {
    return builder_.at(expression.offset, [&]() -> NumberType {
        if (expression.form == Form::Block) refuse("a block of bytes");
        if (expression.form == Form::Nothing) refuse("a void member, which could only become an alias,");
        if (expression.form == Form::Type) {
            if (expression.integer < std::ssize(kIntegerRanges)) return {.holds = kIntegerRanges[expression.integer]};
            refuse(fmt::format("a {} variable", yazoo::kPrimitiveTypeNames[expression.integer]),
                   "BEAST has only integers, and strings that are printed as they stand");
        }
        const Operand model = evaluate(expression);
        if (const Number* number = model.as<Number>()) return number->type;
        const Array* const array = model.as<Array>();
        if (array != nullptr && isBinary(expression, Symbol::Define) && expression.left->form != Form::Name) {
            return array->type;
        }
        refuse(model.as<Text>() != nullptr ? "a string variable" : model.describe() + " as a type");
    });
}

Operand Translator::translateDefinition(const Expression& binary) {
    const Expression& model = *binary.right;
    if (model.form != Form::Braces) return defineAs(*binary.left, typeNamedBy(model));
    if (std::ranges::count(model.sentences, syntax::SentenceKind::Code, &Sentence::kind) > 0) {
        return defineFunction(*binary.left, model);
    }
    return defineCopy(*binary.left, operandOf(model));
}

Operand Translator::translateDefineEquate(const Expression& binary) {
    const Operand source = operandOf(*binary.right);
    if (source.as<Text>() != nullptr) refuse("a string variable", "a string can only be printed as it stands");
    if (source.as<Set>() != nullptr || source.as<Array>() != nullptr) return defineCopy(*binary.left, source);
    const Number& value = source.number();
    if (value.fraction)
        refuse("a double variable", "':=' takes the type of '/', which is double; define it with ':: slong'");
    if (binary.left->form != Form::Name) refuse("':=' on anything but a name", "define it with '::', and then use '='");
    Operand target = defineNumber(binary.left->text, value.type, true);
    if (!takeAsDefault(binary.left->text, source)) store(builder_, target.number(), value);
    if (frame_->scope->isWorkspace()) unusedInputs_.erase(binary.left->text);
    return target;
}

/// Only a name for an argument, which means the same throughout the call.
Operand Translator::translateAlias(const Expression& binary) {
    const Expression& source = *binary.right;
    if (binary.symbol != Symbol::DefineAlias || binary.left->form != Form::Name || source.form != Form::Index ||
        source.left->form != Form::Args || source.right->form != Form::Integer || frame_->blocks > 0 ||
        frame_->scope->findOwn(binary.left->text) != nullptr) {
        refuse("an alias", "the only one allowed is a new name for an argument, as in 'data :=@ args[1]'");
    }
    frame_->aliases.push_back(binary.left->text);
    return frame_->scope->define(binary.left->text, operandOf(source));
}

Operand Translator::defineAs(const Expression& target, NumberType type) {
    if (target.form == Form::Name) return defineNumber(target.text, type, false);
    std::vector<const Expression*> steps;
    const Expression* root = &target;
    for (; root->form == Form::Index || root->form == Form::All; root = root->left) steps.push_back(root);
    const std::string& name = nameDefinedBy(*root);
    std::vector<Formula> sizes;
    for (auto next = steps.rbegin(); next != steps.rend(); ++next) {
        if (hasEffects((*next)->right))
            std::ranges::transform(sizes, sizes.begin(), [&](auto size) { return builder_.pin(size); });
        sizes.push_back((*next)->form == Form::All ? 0 : indexOf(*(*next)->right));
    }
    // A call, unlike a constructor, first looks for the array along the search path.
    Scope& scope = *frame_->scope;
    Array array =
        defineArray(name, type, sizes, frame_->function != nullptr ? scope.find(name) : scope.findOwn(name), false);
    if (target.form != Form::All) array.isWhole = false;
    for (std::size_t count = 0; count < steps.size(); ++count) array = allOf(array);
    return array;
}

Operand Translator::defineNumber(const std::string& name, NumberType type, bool isSetFirst) {
    Scope& scope = *frame_->scope;
    if (const Operand* existing = scope.findOwn(name)) {
        const Number* const number = existing->as<Number>();
        if (number == nullptr) refuseNewType(name);
        const bool isVariable = number->whole.kind() == Kind::Variable;
        const bool isGiven = isVariable && number->whole.slot() < builder_.draft.givenVariables;
        const bool mayBeSame = number->type.isSameAs(type) || number->type.form == NumberType::Form::Either ||
                               type.form == NumberType::Form::Either;
        if (!isGiven && !mayBeSame) refuseNewType(name);
        if (isVariable && !isSetFirst) {
            builder_.draft.variables[number->whole.slot()].isSetFirst = false;
        }
        return scope.define(name, *existing);
    }
    const Role role = roleOf(name);
    if (role == Role::Input) unusedInputs_.insert(name);
    return scope.define(name, newNumber(builder_, {scope.qualify(name), role, isSetFirst}, type));
}

Array Translator::defineArray(const std::string& name, NumberType type, const std::vector<Formula>& sizes,
                              const Operand* existing, bool isSet) {
    if (!type.isInteger()) refuse("an array of doubles");
    Scope& scope = *frame_->scope;
    std::vector<Draft::List>& lists = builder_.draft.lists;
    const bool isFirstRun = existing == nullptr && runsOnce();
    if (existing == nullptr) {
        Array array{lists.size(), name, type, {Formula::length(lists.size(), {0, outline::kMostItems})}};
        array.isSet = isSet;
        const Role role = roleOf(name);
        if (role == Role::Input) unusedInputs_.insert(name);
        if (role == Role::Input && sizes.size() > 1) refuse("an input of several dimensions");
        if (sizes.size() > 1) array.sizes.clear();
        for (std::size_t dimension = 1; sizes.size() > 1 && dimension <= sizes.size(); ++dimension) {
            array.sizes.push_back(builder_.addVariable(
                {fmt::format("{}.top{}", scope.qualify(name), dimension), Role::Local, isFirstRun}));
        }
        lists.push_back(
            {.name = scope.qualify(name), .role = role, .isSizedFirst = isFirstRun, .offset = builder_.offset()});
        existing = &scope.define(name, array);
    } else if (existing == scope.findOwn(name)) {
        scope.define(name, *existing);
    }

    const Array* const array = existing->as<Array>();
    if (array == nullptr || !array->isWhole || array->sizes.size() != sizes.size()) refuseNewType(name);
    const Draft::List& list = lists[array->slot];
    if (!list.isGiven && (!array->type.isSameAs(type) || array->isSet != isSet)) refuseNewType(name);
    if (list.role == Role::Input) {
        // The host decides how long an input is.
        if (isFirstRun && sizes[0].isConstant() && sizes[0].range().isWithin(0, outline::kMostItems)) {
            builder_.draft.defaults[name].resize(sizes[0].value());
        }
        return *array;
    }

    const Formula length = Formula::length(array->slot, {0, outline::kMostItems});
    Formula items = 1;
    for (const Formula& size : sizes) {
        builder_.require(atMost(0, size), fmt::format("a negative size of '{}'", name));
        if (!items.is(1)) {
            const Formula room = outline::kMostItems / Formula::of(Kind::Maximum, items, 1);
            builder_.require(atMost(size, room), fmt::format("too many elements in '{}'", name));
        }
        items = items * size;
    }
    for (std::size_t dimension = 0; sizes.size() > 1 && dimension < sizes.size(); ++dimension) {
        const Formula& size = array->sizes[dimension];
        if (!isFirstRun)
            builder_.require(equal(length, 0) | equal(size, sizes[dimension]),
                             fmt::format("a new shape for '{}'", name));
        builder_.set(size, sizes[dimension]);
    }
    // Defining an array again keeps its elements, and only ever lengthens it.
    builder_.branch(isFirstRun ? 1 : less(length, items), [&] { builder_.emit({Kind::Resize, array->slot, {items}}); });
    return *array;
}

/// `target := { 1, 2, 3 }` and `target := other[*]`.
Operand Translator::defineCopy(const Expression& target, const Operand& source) {
    if (target.form != Form::Name) refuse("an array of sets or records");
    const Array* const array = source.as<Array>();
    if (array != nullptr && !array->isRange && !array->isSet) {
        refuse("':=' of a whole array", fmt::format("write {}[*] to copy its elements", array->name));
    }
    const Operand* const existing = frame_->scope->findOwn(target.text);
    Array copy = array != nullptr ? defineArray(target.text, array->type, array->sizes, existing, !array->isRange)
                                  : defineArray(target.text, {}, shapeOf(source), existing, true);
    if (takeAsDefault(target.text, source)) return copy;
    copy.isSet = copy.isSet || array == nullptr;
    assign(builder_, copy, source);
    return copy;
}

}  // namespace menagerie::script_compiler
