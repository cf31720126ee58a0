// The operator of a PE: usually one floating-point unit, several if the array has fewer PEs than kinds.
// Each unit is padded to LATENCY by its PADDING; a PADDING of -1 leaves the unit out.
module vliw_operator #(
    parameter LATENCY          = 8,
    parameter ADD_PADDING      = -1,
    parameter MULTIPLY_PADDING = -1,
    parameter DIVIDE_PADDING   = -1,
    parameter SQRT_PADDING     = -1,
    parameter EXP_PADDING      = -1,
    parameter LOG_PADDING      = -1,
    parameter LOGIC_PADDING    = -1
) (
    input  wire        clk,
    input  wire        next_enable,
    input  wire [ 4:0] opcode,
    input  wire [63:0] a,
    input  wire [63:0] b,
    input  wire        condition,
    output reg  [63:0] result
);
  // Kinds are numbered in the order of the parameters. The opcodes from MULTIPLY to LOG follow that order too.
  localparam KINDS = 7;
  localparam [4:0] SUBTRACT = 5'd3, LOG = 5'd8;
  localparam [KINDS-1:0] PRESENT = {
    LOGIC_PADDING >= 0,
    LOG_PADDING >= 0,
    EXP_PADDING >= 0,
    SQRT_PADDING >= 0,
    DIVIDE_PADDING >= 0,
    MULTIPLY_PADDING >= 0,
    ADD_PADDING >= 0
  };
  localparam IS_SHARED = (PRESENT & (PRESENT - 1'b1)) != 0;

  wire enable;
  local_register own_enable (.clk(clk), .enable(1'b1), .in(next_enable), .out(enable));

  wire [2:0] issued_kind = opcode <= SUBTRACT ? 3'd0 : opcode > LOG ? 3'd6 : opcode[2:0] - SUBTRACT[2:0];
  wire [2:0] finished_kind;
  delay_line #(.WIDTH(3), .CYCLES(IS_SHARED ? LATENCY : 0)) kinds (.clk(clk), .enable(enable), .in(issued_kind), .out(finished_kind));
  wire unused_operands = &b & condition;

  wire [64*KINDS-1:0] results;
  genvar kind;
  generate
    for (kind = 0; kind < KINDS; kind = kind + 1) begin : units
      localparam PADDING = kind == 0 ? ADD_PADDING : kind == 1 ? MULTIPLY_PADDING : kind == 2 ? DIVIDE_PADDING :
          kind == 3 ? SQRT_PADDING : kind == 4 ? EXP_PADDING : kind == 5 ? LOG_PADDING : LOGIC_PADDING;
      if (PADDING < 0) begin : absent
        assign results[64*kind+:64] = 64'd0;
      end else begin : present
        wire [63:0] raw;
        case (kind)
          0: begin : add
            fp_add unit (.clk(clk), .enable(enable), .subtract(opcode == SUBTRACT), .a(a), .b(b), .result(raw));
          end
          1: begin : multiply
            fp_multiply unit (.clk(clk), .enable(enable), .a(a), .b(b), .result(raw));
          end
          2: begin : divide
            fp_divide unit (.clk(clk), .enable(enable), .a(a), .b(b), .result(raw));
          end
          3: begin : sqrt
            fp_sqrt unit (.clk(clk), .enable(enable), .a(a), .result(raw));
          end
          4: begin : exp
            fp_exp unit (.clk(clk), .enable(enable), .a(a), .result(raw));
          end
          5: begin : log
            fp_log unit (.clk(clk), .enable(enable), .a(a), .result(raw));
          end
          default:
          begin : compare
            fp_logic unit (.clk(clk), .enable(enable), .opcode(opcode), .a(a), .b(b), .condition(condition), .result(raw));
          end
        endcase
        unit_padding #(.CYCLES(PADDING)) padding (.clk(clk), .enable(enable), .in(raw), .out(results[64*kind+:64]));
      end
    end
  endgenerate

  integer index;
  always @* begin
    result = 64'd0;
    for (index = 0; index < KINDS; index = index + 1) begin
      if (PRESENT[index] && (!IS_SHARED || finished_kind == index[2:0])) result = result | results[64*index+:64];
    end
  end
endmodule
