// The translator's work on functions. Arguments are aliases in Yazoo. Calls share one routine, and copy numbers into
// its parameters, wherever the function could not tell; any other call gets a routine of its own.

#include <fmt/core.h>

#include <algorithm>

#include "script_compiler/library.hpp"
#include "script_compiler/translator.hpp"

namespace menagerie::script_compiler {
namespace {

using syntax::Form;

/// Equal for arguments that one routine can take; nothing if this one needs a routine of its own.
std::optional<std::string> sortOf(const Operand& argument) {
    if (const Number* number = argument.as<Number>()) {
        const NumberType& type = number->type;
        if (number->fraction) return std::nullopt;
        return fmt::format("number {} {} {};", static_cast<int>(type.form), type.holds.low, type.holds.high);
    }
    if (const Text* text = argument.as<Text>()) return fmt::format("text {} {};", text->bytes.size(), text->bytes);
    const Array* const array = argument.as<Array>();
    if (array != nullptr && array->isWhole && !array->isRange) return fmt::format("array {};", array->slot);
    return std::nullopt;
}

/// An argument as the function sees it: a computed number has become a variable, and a range an array.
Operand asParameter(Builder& builder, const Operand& argument) {
    Operand parameter = held(builder, argument);
    if (auto* array = std::get_if<Array>(&parameter); array != nullptr && array->isRange) {
        array->isRange = array->isWhole = false;
    } else if (const Number* number = argument.as<Number>(); number != nullptr && !number->place && !number->fraction) {
        parameter = newNumber(builder, {"argument", Role::Local, true, true}, number->type);
        store(builder, parameter.number(), *number);
    }
    return parameter;
}

}  // namespace

Operand Translator::defineFunction(const Expression& target, const Expression& braces) {
    if (target.form != Form::Name) refuse("an array of functions, or a function in a record,");
    if (!runsOnce()) refuse("a function that is defined in a call, an 'if' or a loop", "move it to the top level");
    Scope& outer = *frame_->scope;
    if (outer.findOwn(target.text) != nullptr) refuse(fmt::format("a second definition of '{}'", target.text));

    const Sentences all = braces.sentences;
    const auto code = std::ranges::find(all, syntax::SentenceKind::Code, &Sentence::kind);
    Function& function = functions_.emplace_back(
        Function{target.text, Scope(&outer, outer.qualify(target.text) + '.'), {code + 1, all.end()}});
    if (findLibraryFunction(target.text) != nullptr) {
        hiddenLibraryNames_.insert(target.text);
        effects_.clear();
    }
    Frame constructor{.scope = &function.scope};
    Frame* const caller = std::exchange(frame_, &constructor);
    Sentences rest(all.begin(), code);
    translateSentences(rest);
    frame_ = caller;
    return outer.define(target.text, &function);
}

Operand Translator::translateCall(const Expression& call, bool isValueUsed) {
    const Expression& callee = *call.left;
    if (callee.form == Form::Name) {
        const LibraryFunction* const function = findLibraryFunction(callee.text);
        if (function != nullptr && (function->isBuiltIn || frame_->scope->find(callee.text) == nullptr)) {
            const Set arguments = setOf(*call.right);
            if (function->arguments >= 0 && function->arguments != std::ssize(arguments.members)) {
                refuse(fmt::format("'{}' with {} arguments", callee.text, arguments.members.size()));
            }
            return function->call(builder_, arguments);
        }
        if (frame_->scope->find(callee.text) == nullptr) {
            refuse(fmt::format("a call of '{}'", callee.text),
                   "a script may call the functions that it has defined, and " + listLibraryFunctions());
        }
    }
    // `(copy :: this)(...)` is how a function recurses with variables of its own.
    const bool isItself =
        frame_->function != nullptr &&
        (callee.form == Form::This || (callee.form == Form::Binary && callee.right->form == Form::This));
    const Operand target = isItself ? frame_->function : operandOf(callee);
    if (target.as<Function*>() == nullptr) refuse("a call of " + target.describe());
    return callFunction(**target.as<Function*>(), setOf(*call.right), isValueUsed);
}

const Version* Translator::sharedVersion(Function& function, const Set& arguments) {
    std::string key;
    for (const Operand& argument : arguments.members) {
        const auto sort = sortOf(argument);
        if (!sort) return nullptr;
        key += *sort;
    }
    if (!function.versions.contains(key)) {
        Set parameters = arguments;
        for (std::size_t number = 1; Operand & parameter : parameters.members) {
            const std::string name = function.scope.qualify(fmt::format("arg{}", number++));
            if (parameter.as<Number>() == nullptr) continue;
            parameter = newNumber(builder_, {name, Role::Local, true, true}, parameter.number().type);
        }
        function.versions.emplace(key, translateBody(function, parameters));
    }
    const Version& version = function.versions.at(key);
    const Footprint& writes = builder_.draft.routines[version.routine].writes;
    for (std::size_t index = 0; index < arguments.members.size(); ++index) {
        const Number* const number = arguments.members[index].as<Number>();
        if (number == nullptr || !number->place) continue;
        if (writes.affects(*number->place) || writes.affects(version.parameters.members[index].number().whole))
            return nullptr;
    }
    return &version;
}

Operand Translator::callFunction(Function& function, const Set& arguments, bool isValueUsed) {
    if (const auto first = std::ranges::find(running_, &function); first != running_.end()) {
        std::string chain;
        for (auto link = first; link != running_.end(); ++link) chain += (*link)->name + " -> ";
        refuse(fmt::format("recursion ({}{})", chain, function.name), "write it as a loop");
    }
    Version version;
    // What the variables in the place of the result are to this caller, whatever later calls do to them.
    std::map<std::size_t, Formula> meanings;
    if (const Version* shared = sharedVersion(function, arguments)) {
        version = *shared;
        for (std::size_t index = 0; index < arguments.members.size(); ++index) {
            const Number* const number = arguments.members[index].as<Number>();
            if (number == nullptr) continue;
            const Number& parameter = version.parameters.members[index].number();
            if (number->place) meanings[parameter.whole.slot()] = held(builder_, *number).number().whole;
            builder_.set(parameter.whole, number->whole);
            if (!parameter.type.isInteger()) builder_.set(parameter.isNegativeZero, number->isNegativeZero);
        }
    } else {
        Set parameters;
        for (const Operand& argument : arguments.members) parameters.members.push_back(asParameter(builder_, argument));
        version = translateBody(function, parameters);
    }
    builder_.emit({Kind::Call, version.routine});
    if (!isValueUsed) return {};

    builder_.require(version.hasResult, fmt::format("no result from '{}'", function.name));
    if (auto* result = std::get_if<Number>(&version.result); result != nullptr && result->place) {
        result->place = result->place->withLeaves([&](const Formula& leaf) {
            if (leaf.kind() != Kind::Variable || !builder_.draft.variables[leaf.slot()].isTemporary) return leaf;
            if (!meanings.contains(leaf.slot())) meanings[leaf.slot()] = builder_.pin(leaf);
            return meanings[leaf.slot()];
        });
        if (result->isNegativeZero.isSameAs(version.sign)) result->isNegativeZero = builder_.pin(version.sign);
    }
    return version.result;
}

Version Translator::translateBody(Function& function, const Set& parameters) {
    Frame frame{.scope = &function.scope, .function = &function, .arguments = parameters};
    frame.result =
        newNumber(builder_, {function.scope.qualify("result"), Role::Local, true, true}, {NumberType::Form::Double});
    frame.exitTaken = builder_.temporary(function.scope.qualify("exit"));
    Frame* const caller = std::exchange(frame_, &frame);
    std::vector<Operand> thats = std::exchange(thats_, {});
    running_.push_back(&function);
    const std::size_t mark = function.scope.mark();

    Sentences rest = function.body;
    Block code = builder_.capture([&] { translateSentences(rest); });
    if (!alwaysLeaves(code))
        std::ranges::move(builder_.capture([&] { translateReturn(nullptr); }), std::back_inserter(code));

    function.scope.forgetSince(mark);
    for (const std::string& alias : frame.aliases) function.scope.remove(alias);
    running_.pop_back();
    thats_ = std::move(thats);
    frame_ = caller;

    Version version{builder_.addRoutine(function.name, std::move(code)), parameters, resultOf(frame),
                    frame.result.isNegativeZero};
    const auto isVoid = [](const Operand& returned) { return returned.as<Void>() != nullptr; };
    if (!isVoid(version.result) && std::ranges::any_of(frame.returned, isVoid)) version.hasResult = frame.exitTaken;
    return version;
}

void Translator::translateReturn(const Expression* value) {
    const Operand returned = value == nullptr || value->form == Form::Nothing ? Operand{} : operandOf(*value);
    if (frame_->function == nullptr) {
        if (!frame_->scope->isWorkspace()) refuse("'return' in a constructor");
        return builder_.emit({Kind::Stop});
    }
    const Array* const array = returned.as<Array>();
    const bool isVoid = returned.as<Void>() != nullptr;
    if (const Number* number = returned.as<Number>()) {
        frame_->returned.push_back(number->place ? held(builder_, returned) : returned);
        builder_.set(frame_->result.whole, wholeOf(*number));
        builder_.set(frame_->result.isNegativeZero, number->isNegativeZero);
    } else if (isVoid || (array != nullptr && array->isWhole)) {
        frame_->returned.push_back(returned);
    } else {
        refuse("a function that returns " + (array != nullptr ? "a part of an array" : returned.describe()));
    }
    builder_.set(frame_->exitTaken, isVoid ? 0 : std::ssize(frame_->returned));
    builder_.emit({Kind::Return});
}

/// One operand for all that the function's `return`s give. `return x` gives the variable `x` itself.
Operand Translator::resultOf(const Frame& frame) const {
    Operand result;
    for (std::int64_t exit = 0; const Operand& returned : frame.returned) {
        ++exit;
        if (returned.as<Void>() != nullptr) continue;
        const Array* const array = returned.as<Array>();
        if (result.as<Void>() == nullptr &&
            (result.index() != returned.index() || (array != nullptr && array->slot != result.array().slot))) {
            refuse(fmt::format("a function, '{}', that returns now one array and now something else",
                               frame.function->name));
        }
        if (array != nullptr) {
            result = returned;
            continue;
        }
        const Number& next = returned.number();
        Number merged{frame.result.whole, next.type, next.place};
        if (const Number* earlier = result.as<Number>()) {
            if (!earlier->type.isSameAs(next.type)) merged.type = earlier->type.orElse(next.type);
            if (earlier->place || next.place) {
                merged.place = Formula::choice(equal(frame.exitTaken, exit), next.place.value_or(merged.whole),
                                               earlier->place.value_or(merged.whole));
            }
        }
        if (!merged.type.isInteger()) merged.isNegativeZero = frame.result.isNegativeZero;
        if (merged.place && merged.place->kind() == Kind::Variable &&
            !builder_.draft.variables[merged.place->slot()].isTemporary) {
            merged = next;
        }
        result = merged;
    }
    return result;
}

}  // namespace menagerie::script_compiler
