// A PE's data memory, with one write port and one read port. Suffixes count cycles from an instruction's addresses.
//
// An instruction writes in its cycle 2, and the next one must read that word in its own cycle 2. A block RAM is too
// slow for that, so it is read a cycle earlier, and a register holds the one word that it then misses. The PE chooses
// between the two in a multiplexer that it needs anyway.
module rotating_memory #(
    parameter WIDTH         = 64,
    parameter DEPTH         = 32,
    parameter HAS_CONSTANTS = 1,
    parameter LAG           = 0,   // more cycles between the addresses and cycle 1
    parameter PRELOAD       = 0,   // whether IMAGE, a hexadecimal file, gives its first contents
    parameter IMAGE         = "",
    parameter ADDRESS_BITS  = DEPTH > 1 ? $clog2(DEPTH) : 1
) (
    input  wire                    clk,
    input  wire                    enable,
    input  wire                    restart,
    input  wire [  ADDRESS_BITS:0] rotating_words,
    input  wire                    ends_period,
    input  wire [ADDRESS_BITS-1:0] named_read,
    input  wire [ADDRESS_BITS-1:0] named_write,
    // A load takes the place of an instruction's write.
    input  wire                    writes_1,
    input  wire                    loads_1,
    input  wire [ADDRESS_BITS-1:0] load_address_1,
    input  wire [       WIDTH-1:0] write_data_2,
    // What is read is `latest_2` if `reads_latest_1` was set, and else `stored_2`.
    output wire                    reads_latest_1,
    output wire [       WIDTH-1:0] latest_2,
    output wire [       WIDTH-1:0] stored_2
);
  // So shallow a memory is made of LUTs, which give a word in the cycle that they are asked.
  localparam IS_SHALLOW = DEPTH <= 64;

  wire [ADDRESS_BITS-1:0] rotated_read, rotated_write, read_address_1, write_address_1;
  rotating_address #(.BITS(ADDRESS_BITS), .HAS_CONSTANTS(HAS_CONSTANTS)) rotation (
      .clk(clk), .enable(enable), .restart(restart), .rotating_words(rotating_words), .ends_period(ends_period),
      .named_read(named_read), .named_write(named_write), .read_address(rotated_read), .write_address(rotated_write));
  delay_line #(.WIDTH(2 * ADDRESS_BITS), .CYCLES(LAG)) lag (
      .clk(clk), .enable(enable), .in({rotated_read, rotated_write}), .out({read_address_1, write_address_1}));

  reg [ADDRESS_BITS-1:0] write_address_2;
  reg writes_2 = 1'b0;
  always @(posedge clk) if (enable) {writes_2, write_address_2} <= {writes_1, loads_1 ? load_address_1 : write_address_1};

  (* no_rw_check *) reg [WIDTH-1:0] words[0:DEPTH-1];
  initial if (PRELOAD != 0) $readmemh(IMAGE, words);
  // A stall repeats the write, which does no harm: no instruction reads the word that it writes.
  always @(posedge clk) if (writes_2) words[write_address_2] <= write_data_2;

  generate
    if (IS_SHALLOW) begin : shallow
      reg [ADDRESS_BITS-1:0] read_address_2;
      always @(posedge clk) if (enable) read_address_2 <= read_address_1;
      assign {reads_latest_1, latest_2, stored_2} = {1'b0, {2{words[read_address_2]}}};
    end else begin : deep
      reg [WIDTH-1:0] latest, stored;
      always @(posedge clk) if (enable) {latest, stored} <= {write_data_2, words[read_address_1]};
      assign {reads_latest_1, latest_2, stored_2} = {writes_2 && read_address_1 == write_address_2, latest, stored};
    end
  endgenerate
endmodule
