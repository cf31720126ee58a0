// A switch of the butterfly fat tree: a T switch with one parent, or a Pi switch with two.
// Each output takes the input that its two select bits name, so one input may go to several outputs.
// Ports are in the order left child, right child, parent 0, parent 1.
module fat_tree_switch #(
    parameter [3:0] INPUTS  = 4'b1111,  // which ports exist
    parameter [3:0] OUTPUTS = 4'b1111,
    parameter       LATENCY = 4         // of the switch and the wire after it
) (
    input  wire        clk,
    input  wire        next_enable,
    input  wire [ 7:0] next_selects,  // for the cycle after this one
    input  wire [63:0] from_left,
    input  wire [63:0] from_right,
    input  wire [63:0] from_parent0,
    input  wire [63:0] from_parent1,
    output wire [63:0] to_left,
    output wire [63:0] to_right,
    output wire [63:0] to_parent0,
    output wire [63:0] to_parent1
);
  wire enable;
  local_register own_enable (.clk(clk), .enable(1'b1), .in(next_enable), .out(enable));

  reg [7:0] selects;
  always @(posedge clk) if (enable) selects <= next_selects;

  // Select 0 is idle, and nothing reads an idle output, so it costs no multiplexer input.
  // Down, 1 is the other child and 2 and 3 are the parents; up, 1 is the left child and 2 the right.
  wire [63:0] chosen[0:3];
  assign chosen[0] = INPUTS[2] && selects[1] ? (INPUTS[3] && selects[0] ? from_parent1 : from_parent0) : from_right;
  assign chosen[1] = INPUTS[2] && selects[3] ? (INPUTS[3] && selects[2] ? from_parent1 : from_parent0) : from_left;
  assign chosen[2] = INPUTS[1] && selects[5] ? from_right : from_left;
  assign chosen[3] = INPUTS[1] && selects[7] ? from_right : from_left;
  wire unused_selects = selects[4] & selects[6];

  wire [63:0] delayed[0:3];
  genvar port;
  generate
    for (port = 0; port < 4; port = port + 1) begin : outputs
      if (OUTPUTS[port]) begin : present
        wire_registers #(.WIDTH(64), .CYCLES(LATENCY)) link (.clk(clk), .enable(enable), .in(chosen[port]), .out(delayed[port]));
      end else begin : absent
        wire unused_choice = &chosen[port];
        assign delayed[port] = 64'd0;
      end
    end
  endgenerate
  assign to_left = delayed[0];
  assign to_right = delayed[1];
  assign to_parent0 = delayed[2];
  assign to_parent1 = delayed[3];
endmodule
