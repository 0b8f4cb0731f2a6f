#pragma once

// A source file as it was written. Names are not resolved, and types are kept as expressions.

#include <optional>
#include <string>
#include <vector>

#include "ir/program/ids.hpp"

namespace medc::frontend::ast {

struct Name {
  std::string text;
  ir::SourceLocation location;
};

/// The `///` lines just above a declaration, without their slashes.
using Label = std::vector<std::string>;

struct Expr {
  enum class Kind : std::uint8_t {
    number,       ///< `text`.
    boolean,      ///< `text`.
    name,         ///< `text`.
    string,       ///< `"text"`, as an argument.
    sized_type,   ///< `text<operands>`.
    list_type,    ///< `list<element, most>`.
    array,        ///< `[operands]`.
    repeat,       ///< `[element; length]`, a value or a type.
    structure,    ///< `text { operands }`, each operand a `field`.
    field,        ///< `text: operand`.
    member,       ///< `operand.text`.
    index,        ///< `array[index]`, where the index may be a `span`.
    call,         ///< `text(operands)`.
    method,       ///< `operand.text(other operands)`.
    span,         ///< `lo..hi` or `lo..=hi`, as `text` says.
    unary,        ///< `text operand`.
    chain,        ///< The first operand, then `step`s from left to right. `text` is the last's.
    step,         ///< `text operand`. Its location is that of the chain so far.
    conditional,  ///< `condition ? a : b`.
    cast,         ///< `value as type`.
  };
  Kind kind = Kind::name;
  ir::SourceLocation location;
  std::string text;
  std::vector<Expr> operands;
  std::uint32_t height = 1;
};

struct Stmt;
using Block = std::vector<Stmt>;

struct Stmt {
  enum class Kind : std::uint8_t {
    let,         ///< `let name: type = value;`
    var,         ///< `var name: type = value;`
    constant,    ///< `const name: type = value;`
    assign,      ///< `target text= value;`, where `text` is an operator or empty.
    push,        ///< `target.push(value);`
    clear,       ///< `target.clear();`
    branch,      ///< `if value body else otherwise`
    loop,        ///< `for name in value body`
    jump,        ///< `break;` or `continue;`, as `text` says.
    block,       ///< `body`
    leave,       ///< `return value;`
    send,        ///< `send value to target;`, where `text` is the target if that is one word.
    publish,     ///< `publish value;`
    emit,        ///< `emit value;`
    output,      ///< `output value;`
    stop,        ///< `stop;`
    assertion,   ///< `assert value, "text";`
    expression,  ///< `value;`
  };
  Kind kind = Kind::block;
  ir::SourceLocation location;
  Name name = {};
  std::string text = {};
  std::optional<Expr> type = {};
  std::optional<Expr> target = {};
  std::optional<Expr> value = {};
  Block body = {};
  Block otherwise = {};
  bool visibly = false;  ///< A `send`, `publish` or `stop` ends in that word.
};

/// A parameter, a member or an enumerator.
struct TypedName {
  Name name;
  std::optional<Expr> type;
  bool is_public = false;  ///< Only a member of a message can be.
  Label label = {};
};

/// A declaration that gives a name to the whole file.
struct Item {
  enum class Kind : std::uint8_t {
    setting,      ///< `name = value` in the header.
    constant,     ///< `const name: type = value;`
    alias,        ///< `type name = type;`
    enumeration,  ///< `enum name { parts }`
    structure,    ///< `struct name { parts }`
    message,      ///< `message name { parts }`
    submission,   ///< `submission name { parts }`
    event,        ///< `event name { parts }`
    function,     ///< `fn name(parts) -> type body`
    circuit,      ///< `circuit name = format("path");`
    group,        ///< `agent name(...) for value`. The rest of it is among `File::agents`.
  };
  Kind kind = Kind::constant;
  Name name;
  std::vector<TypedName> parts = {};
  std::optional<Expr> type = {};
  std::optional<Expr> value = {};
  Block body = {};
  Name format = {};
  Name path = {};
  bool is_public = false;  ///< Only a message can be.
  Label label = {};
};

struct Header {
  ir::SourceLocation location;
  Name name;
  std::vector<Item> settings;
  Label label = {};
};

struct Import {
  Name target;  ///< A path, or names joined by dots.
  bool is_path = false;
};

struct Handler {
  Name trigger;
  bool has_parentheses = false;
  std::optional<Name> content;
  std::optional<Name> sender;
  Block body;
  std::optional<Expr> senders = {};  ///< `from sender in senders`.
};

struct Role {
  ir::SourceLocation location;
  std::optional<Name> name;     ///< Of a group of agents.
  std::optional<Expr> members;  ///< `for members`.
  std::vector<TypedName> inputs;
  std::optional<Expr> output;
  Block state;
  std::vector<Item> functions;
  std::vector<Handler> handlers;
};

struct Test {
  Name name;
  Block body;
};

struct File {
  std::vector<Header> headers;
  std::vector<Import> imports;
  std::vector<Item> items;
  std::vector<Role> agents;
  std::vector<Role> mediators;
  std::vector<Test> tests;
};

}  // namespace medc::frontend::ast
