// The selects of a group of switches. They appear four enabled cycles after their slot, and each switch adds a register.
module switch_contexts #(
    parameter WIDTH     = 64,
    parameter DEPTH     = 32,
    parameter PRELOAD   = 0,
    parameter IMAGE     = "",
    parameter SLOT_BITS = DEPTH > 1 ? $clog2(DEPTH) : 1
) (
    input  wire                 clk,
    input  wire                 next_enable,
    input  wire [SLOT_BITS-1:0] slot,
    output wire [    WIDTH-1:0] selects_4,
    input  wire                 load,
    input  wire [SLOT_BITS-1:0] load_address,
    input  wire [    WIDTH-1:0] load_data
);
  wire enable;
  local_register own_enable (.clk(clk), .enable(1'b1), .in(next_enable), .out(enable));

  wire [SLOT_BITS-1:0] slot_1, slot_3;
  local_register #(.WIDTH(SLOT_BITS)) own_slot (.clk(clk), .enable(enable), .in(slot), .out(slot_1));
  delay_line #(.WIDTH(SLOT_BITS), .CYCLES(2)) later (.clk(clk), .enable(enable), .in(slot_1), .out(slot_3));
  program_memory #(.WIDTH(WIDTH), .DEPTH(DEPTH), .PRELOAD(PRELOAD), .IMAGE(IMAGE)) contexts (
      .clk(clk), .enable(enable), .address(slot_3), .word(selects_4),
      .load(load), .load_address(load_address), .load_data(load_data));
endmodule
