// The `.med` language. Nearly every decision needs one token, which keeps a cold parser quick.
grammar Med;

// `list` is a name and `>` an operator, except where frontend/syntax/list_types.cpp finds a type.
tokens { LIST, LIST_END }

file : declaration* EOF;

// The value of a `-D name=value`.
definition : expression EOF;

// Declarations.

declaration
  : header
  | importDecl
  | constDecl
  | typeDecl
  | enumDecl
  | recordDecl
  | functionDecl
  | circuitDecl
  | role
  | testDecl
  ;

header : 'protocol' name '(' (setting (',' setting)* ','?)? ')' ';';
setting : name '=' expression;

importDecl : 'import' (STRING | name ('.' name)*) ';';
constDecl : 'const' name (':' type)? '=' expression ';';
typeDecl : 'type' name '=' type ';';
enumDecl : 'enum' name '{' (name (',' name)* ','?)? '}';
recordDecl : PUBLIC? keyword=('struct' | 'message' | 'submission' | 'event') name '{' typedNames '}';
functionDecl : 'fn' name '(' typedNames ')' ('->' type)? block;
circuitDecl : 'circuit' name '=' name '(' STRING ')' ';';
testDecl : 'test' STRING block;

typedNames : (typedName (',' typedName)* ','?)?;
typedName : PUBLIC? name (':' type)?;

role : ('agent' name? '(' typedNames ')' ('->' type)? ('for' span)? | MEDIATOR) '{' roleMember* '}';
roleMember : binding | functionDecl | handler;
handler
  : 'on' (STOP | trigger=name) (open='(' content=name? ')')? ('from' sender=name ('in' span)?)? block
  ;

type : name | sizedType | listType | '[' type ';' expression ']';
sizedType : SIZED size (',' size)? '>';
listType : LIST '<' type (',' expression)? LIST_END;
size : operand (arithmetic operand)*;

// Statements.

block : '{' statement* '}';

statement
  : binding
  | conditional
  | loop
  | block
  | command
  | assertion
  | assignment
  | publication
  ;

binding : keyword=('let' | 'var' | 'const') name (':' type)? ('=' expression)? ';';
conditional : 'if' expression block ('else' 'if' expression block)* ('else' block)?;
loop : 'for' name 'in' span block;
command
  : keyword='send' expression ('to' span)? visibly='visibly'? ';'
  | keyword=('emit' | 'output') expression ';'
  | keyword='return' expression? ';'
  | keyword=STOP visibly='visibly'? ';'
  ;
// It comes last among the statements, so that `publish(x);` can be a call.
publication : 'publish' expression visibly='visibly'? ';';
assertion : 'assert' expression (',' STRING)? ';';
assignment
  : expression
    (op=('=' | '+=' | '-=' | '*=' | '/=' | '%=' | '&=' | '|=' | '^=' | '<<=' | '>>=') expression)?
    ';'
  ;

// Expressions. A chain of binary operators is flat here; `frontend/syntax/build_ast.cpp` holds
// their precedence.

expression : operand (binary operand)* ('?' expression ':' expression)?;
binary : arithmetic | '<<' | '>>' | '&' | '^' | '|' | '==' | '!=' | '<' | '<=' | '>' | '>=' | '&&' | '||';
arithmetic : '*' | '/' | '%' | '+' | '-';

operand : prefixes+=('-' | '!')* primary suffix* ('as' type)*;
suffix : '.' name arguments? | '[' span ']';

primary
  : literal=(INTEGER | DECIMAL | 'true' | 'false')
  | name (arguments | members)?
  | sizedType
  | listType
  | array
  | '(' expression ')'
  ;

arguments : '(' (argument (',' argument)* ','?)? ')';
argument : span | STRING;
span : expression (op=('..' | '..=') expression)?;
members : '{' (member (',' member)* ','?)? '}';
member : name (':' expression)?;
array : '[' (expression (repeat=';' expression | (',' expression)* ','?))? ']';

// These words are keywords only in their own position.
name
  : NAME | 'from' | 'to' | 'protocol' | 'import' | 'type' | 'message' | 'event' | 'circuit' | 'test'
  | 'agent' | MEDIATOR | PUBLIC | 'visibly' | 'submission' | 'publish'
  ;

// Tokens.

MEDIATOR : 'mediator';
PUBLIC : 'public';
STOP : 'stop';
SEMICOLON : ';';
// With its bracket, so that `int` and `fixed` stay ordinary names.
SIZED : 'uint<' | 'int<' | 'fixed<';
NAME : [A-Za-z_] [A-Za-z0-9_]*;
DECIMAL : [0-9] [0-9_]* '.' [0-9] [A-Za-z0-9_]*;
INTEGER : [0-9] [A-Za-z0-9_]*;
STRING : '"' ~["\n]* '"';

SPACE : [ \t\n\f\u00A0\uFEFF]+ -> skip;
// frontend/syntax/parse.cpp keeps those that begin with `///`, as labels.
LINE_COMMENT : '//' ~[\n]* -> skip;
BLOCK_COMMENT : '/*' COMMENT_TEXT '*'+ '/' -> skip;

// Mistakes, which the frontend explains.
OPEN_COMMENT : '/*' COMMENT_TEXT '*'* EOF;
OPEN_STRING : '"' ~["\n]*;
STRAY : .;

fragment COMMENT_TEXT : (~[*] | '*'+ ~[*/])*;
