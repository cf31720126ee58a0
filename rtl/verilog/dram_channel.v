// One AXI4 master port for any number of readers and writers. Reads and writes share nothing here.
// With no readers or no writers, that side keeps the pins of one, and ignores them.
module dram_channel #(
    parameter READERS      = 4,
    parameter WRITERS      = 1,
    parameter BITS         = 512,
    parameter ID_BITS      = 6,
    parameter BURST_BEATS  = 8,
    parameter ADDRESS_BITS = 26,
    parameter READ_PINS    = READERS > 0 ? READERS : 1,
    parameter WRITE_PINS   = WRITERS > 0 ? WRITERS : 1,
    parameter BURST_BITS   = $clog2(BURST_BEATS) + ADDRESS_BITS,
    parameter BEAT_BITS    = $clog2(BITS / 64) + BITS
) (
    input  wire                             clk,
    input  wire                             reset,
    input  wire [                     51:0] base_page,          // the byte address of beat 0, over 4096
    output reg                              error,              // since reset, an answer was SLVERR or DECERR
    input  wire [            READ_PINS-1:0] read_burst_valid,
    output wire [            READ_PINS-1:0] read_burst_ready,
    input  wire [ READ_PINS*BURST_BITS-1:0] read_bursts,
    output reg  [            READ_PINS-1:0] read_beat_valid,
    output reg  [                 BITS-1:0] read_beat,
    input  wire [           WRITE_PINS-1:0] write_burst_valid,
    output wire [           WRITE_PINS-1:0] write_burst_ready,
    input  wire [WRITE_PINS*BURST_BITS-1:0] write_bursts,
    output wire [           WRITE_PINS-1:0] write_rests,
    input  wire [ WRITE_PINS*BEAT_BITS-1:0] write_beats,
    output reg  [           WRITE_PINS-1:0] write_answered,
    output wire                             arvalid,
    input  wire                             arready,
    output wire [              ID_BITS-1:0] arid,
    output wire [                     63:0] araddr,
    output wire [                      7:0] arlen,
    output wire [                      2:0] arsize,
    output wire [                      1:0] arburst,
    input  wire                             rvalid,
    output wire                             rready,
    input  wire [              ID_BITS-1:0] rid,
    input  wire [                 BITS-1:0] rdata,
    input  wire [                      1:0] rresp,
    input  wire                             rlast,
    output wire                             awvalid,
    input  wire                             awready,
    output wire [              ID_BITS-1:0] awid,
    output wire [                     63:0] awaddr,
    output wire [                      7:0] awlen,
    output wire [                      2:0] awsize,
    output wire [                      1:0] awburst,
    output wire                             wvalid,
    input  wire                             wready,
    output wire [                 BITS-1:0] wdata,
    output wire [               BITS/8-1:0] wstrb,
    output wire                             wlast,
    input  wire                             bvalid,
    output wire                             bready,
    input  wire [              ID_BITS-1:0] bid,
    input  wire [                      1:0] bresp
);
  localparam LENGTH_BITS = $clog2(BURST_BEATS);
  localparam SIZE = $clog2(BITS / 8);
  localparam [1:0] INCR = 2'b01;

  assign {arsize, arburst, rready} = {SIZE[2:0], INCR, 1'b1};
  assign {awsize, awburst, bready} = {SIZE[2:0], INCR, 1'b1};
  wire unused_answers = &{rlast, rresp[0], bresp[0]};

  always @(posedge clk) begin
    read_beat <= rdata;
    error <= !reset && (error || rvalid && rresp[1] || bvalid && bresp[1]);
  end

  genvar at;
  generate
    for (at = 0; at < READ_PINS; at = at + 1) begin : readers
      always @(posedge clk) read_beat_valid[at] <= !reset && rvalid && rid == at;
    end
    for (at = 0; at < WRITE_PINS; at = at + 1) begin : writers
      always @(posedge clk) write_answered[at] <= !reset && bvalid && bid == at;
    end

    if (READERS > 0) begin : reads
      wire unused_issues;
      dram_arbiter #(
          .CLIENTS(READERS), .BITS(BITS), .ID_BITS(ID_BITS), .LENGTH_BITS(LENGTH_BITS), .ADDRESS_BITS(ADDRESS_BITS)
      ) arbiter (
          .clk(clk), .reset(reset), .base_page(base_page), .burst_valid(read_burst_valid),
          .burst_ready(read_burst_ready), .bursts(read_bursts), .holds(1'b0), .issues(unused_issues), .valid(arvalid),
          .ready(arready), .id(arid), .address(araddr), .length(arlen));
    end else begin : no_reads
      assign {read_burst_ready, arvalid, arid, araddr, arlen} = 0;
      wire unused_pins = &{base_page, read_burst_valid, read_bursts, arready};
    end

    if (WRITERS > 0) begin : writes
      wire issues, is_busy;
      dram_arbiter #(
          .CLIENTS(WRITERS), .BITS(BITS), .ID_BITS(ID_BITS), .LENGTH_BITS(LENGTH_BITS), .ADDRESS_BITS(ADDRESS_BITS)
      ) arbiter (
          .clk(clk), .reset(reset), .base_page(base_page), .burst_valid(write_burst_valid),
          .burst_ready(write_burst_ready), .bursts(write_bursts), .holds(is_busy), .issues(issues), .valid(awvalid),
          .ready(awready), .id(awid), .address(awaddr), .length(awlen));
      dram_write_data #(.WRITERS(WRITERS), .BITS(BITS), .ID_BITS(ID_BITS)) data (
          .clk(clk), .reset(reset), .starts(issues), .id(awid), .length(awlen), .is_busy(is_busy), .rests(write_rests),
          .beats(write_beats), .wvalid(wvalid), .wready(wready), .wdata(wdata), .wstrb(wstrb), .wlast(wlast));
    end else begin : no_writes
      assign {write_burst_ready, awvalid, awid, awaddr, awlen, wvalid, wdata, wstrb, wlast} = 0;
      assign write_rests = 1'b1;
      wire unused_pins = &{write_burst_valid, write_bursts, write_beats, awready, wready};
    end
  endgenerate
endmodule
