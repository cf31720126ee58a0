// Joins the lanes' junction to a host port of the mesh, which does not stop when the rest of the chip does.
// An answer therefore waits in a small memory, at the number of the tick that asked for it.
module chip_mesh_port #(
    parameter PORT         = 0,
    parameter PORTS        = 1,
    parameter WORD_BITS    = 5,   // of a word of the mesh
    parameter PE_BITS      = 1,   // of one of this port's PEs
    parameter LANE_BITS    = 10,  // of a lane's address
    parameter READ_LATENCY = 9
) (
    input  wire                 clk,
    input  wire                 next_enable,
    input  wire                 reads,
    input  wire [LANE_BITS-1:0] read_word,
    input  wire                 writes,
    input  wire [LANE_BITS-1:0] write_word,
    input  wire [         63:0] value,
    output reg  [         63:0] answer,      // READ_LATENCY + 3 ticks after `reads`
    output wire                 host_valid,
    output reg                  host_write,
    output reg  [         40:0] host_address,
    output reg  [         63:0] host_value,
    input  wire                 read_valid,
    input  wire [         63:0] read_value
);
  localparam TAG_BITS = $clog2(READ_LATENCY + 3);
  localparam BEHIND = READ_LATENCY + 1;
  wire enable;
  local_register own_enable (.clk(clk), .enable(1'b1), .in(next_enable), .out(enable));

  // A step either reads the mesh or writes it.
  wire [LANE_BITS-1:0] place = writes ? write_word : read_word;
  wire [15:0] pes[0:(1<<PE_BITS)-1];
  genvar own;
  generate
    for (own = 0; own < 1 << PE_BITS; own = own + 1) begin : numbers
      localparam PE = PORT + own * PORTS;
      assign pes[own] = PE[15:0];
    end
  endgenerate
  wire unused_bits = &place;

  reg is_asked;
  reg [TAG_BITS-1:0] tick = 0;
  wire [TAG_BITS-1:0] answered_tick;
  wire [TAG_BITS-1:0] due_tick = tick - BEHIND[TAG_BITS-1:0];
  reg [63:0] answers[0:(1<<TAG_BITS)-1];
  assign host_valid = is_asked && enable;
  delay_line #(.WIDTH(TAG_BITS), .CYCLES(READ_LATENCY)) tags (.clk(clk), .enable(1'b1), .in(tick), .out(answered_tick));
  always @(posedge clk) begin
    if (read_valid) answers[answered_tick] <= read_value;
    if (enable) begin
      {is_asked, host_write, host_value, tick} <= {reads || writes, writes, value, tick + 1'b1};
      host_address <= {pes[place[WORD_BITS+2+:PE_BITS]], place[WORD_BITS+:2], {23 - WORD_BITS{1'b0}}, place[WORD_BITS-1:0]};
      answer <= answers[due_tick];
    end
  end
endmodule
