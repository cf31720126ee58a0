// An AXI4-Lite slave that hands on one access at a time. No output depends on an input of the same cycle.
module chip_axi (
    input  wire        clk,
    input  wire        reset,
    input  wire [ 7:0] awaddr,
    input  wire        awvalid,
    output wire        awready,
    input  wire [31:0] wdata,
    input  wire [ 3:0] wstrb,
    input  wire        wvalid,
    output wire        wready,
    output wire [ 1:0] bresp,
    output reg         bvalid,
    input  wire        bready,
    input  wire [ 7:0] araddr,
    input  wire        arvalid,
    output wire        arready,
    output reg  [31:0] rdata,
    output wire [ 1:0] rresp,
    output reg         rvalid,
    input  wire        rready,
    // The registers. An access stays as it is until the cycle after `access_ends`.
    output reg         accesses,
    output reg         is_read,
    output reg  [ 7:0] access_offset,
    output reg  [31:0] write_data,
    output reg         is_whole,
    input  wire        access_ends,
    input  wire        access_refused,
    input  wire [31:0] answer
);
  reg [7:0] write_address, read_address;
  reg has_address, has_data, has_read, write_failed, read_failed;
  assign {awready, wready, arready} = {!has_address, !has_data, !has_read};
  wire can_write = has_address && has_data && !bvalid, can_read = has_read && !rvalid;
  // SLVERR is 2.
  assign {bresp, rresp} = {write_failed, 1'b0, read_failed, 1'b0};

  always @(posedge clk) begin
    if (awvalid && awready) {has_address, write_address} <= {1'b1, awaddr};
    if (wvalid && wready) {has_data, write_data, is_whole} <= {1'b1, wdata, &wstrb};
    if (arvalid && arready) {has_read, read_address} <= {1'b1, araddr};
    if (bready) bvalid <= 1'b0;
    if (rready) rvalid <= 1'b0;

    // A response waits for at least a cycle, in which the other side has its turn.
    if (!accesses) {accesses, is_read, access_offset} <= {can_write || can_read, !can_write, can_write ? write_address : read_address};
    if (access_ends) accesses <= 1'b0;
    if (access_ends && is_read) {has_read, rvalid, read_failed, rdata} <= {2'b01, access_refused, access_refused ? 32'd0 : answer};
    if (access_ends && !is_read) {has_address, has_data, bvalid, write_failed} <= {3'b001, access_refused};

    if (reset) {has_address, has_data, bvalid, write_failed, has_read, accesses, rvalid, read_failed, rdata} <= 0;
  end
endmodule
