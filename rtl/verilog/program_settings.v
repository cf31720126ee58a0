// A word that each of a tile's programs has for itself. With several programs, `word` follows `choose` by two
// enabled cycles.
module program_settings #(
    parameter WIDTH        = 8,
    parameter PROGRAMS     = 1,
    parameter PRELOAD      = 0,
    parameter IMAGE        = "",
    parameter PROGRAM_BITS = PROGRAMS > 1 ? $clog2(PROGRAMS) : 1
) (
    input  wire                    clk,
    input  wire                    enable,
    input  wire                    choose,
    input  wire [PROGRAM_BITS-1:0] chosen,
    output wire [       WIDTH-1:0] word,
    input  wire                    load,
    input  wire [PROGRAM_BITS-1:0] load_address,
    input  wire [       WIDTH-1:0] load_data
);
  generate
    if (PROGRAMS == 1) begin : single
      wire unused_choice = &{enable, choose, chosen, load_address};
      setting_register #(.WIDTH(WIDTH), .PRELOAD(PRELOAD), .IMAGE(IMAGE)) setting (
          .clk(clk), .load(load), .load_data(load_data), .word(word));
    end else begin : several
      wire [WIDTH-1:0] word_1;
      delay_line #(.WIDTH(WIDTH)) held (.clk(clk), .enable(enable), .in(word_1), .out(word));
      program_memory #(.WIDTH(WIDTH), .DEPTH(PROGRAMS), .PRELOAD(PRELOAD), .IMAGE(IMAGE)) settings (
          .clk(clk), .enable(enable && choose), .address(chosen), .word(word_1),
          .load(load), .load_address(load_address), .load_data(load_data));
    end
  endgenerate
endmodule
