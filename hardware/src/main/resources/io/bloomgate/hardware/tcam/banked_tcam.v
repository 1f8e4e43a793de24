// A TCAM in banks, as behaviour only: a real one is a vendor's macro. Each woken bank offers its
// best match, and the merge keeps the one of highest priority. Rows carry their priorities, so they
// may stand in any order. The answer comes a clock after the key.
//
// A row is {in use, priority, rule, mask, value}. It is written in three steps, and changes only in
// the last: target 0 stages its value, target 1 its mask, and target 2 gives the rest.
module banked_tcam #(
    parameter KEY_BITS = 128,
    parameter BANKS = 68,
    parameter BANK_ROWS = 32,
    parameter ADDRESS_BITS = 12
) (
    input wire clk,
    input wire reset,

    input  wire                    in_valid,
    output wire                    in_ready,
    input  wire                    in_write,
    input  wire [             1:0] in_target,
    input  wire [ADDRESS_BITS-1:0] in_address,
    input  wire [    KEY_BITS-1:0] in_key,
    input  wire [       BANKS-1:0] in_wake,

    output reg              out_valid,
    input  wire             out_ready,
    output reg              out_hit,
    output reg  [     23:0] out_rule,
    output reg  [BANKS-1:0] out_woken
);
  // {in use, priority, rule}: of two such numbers, the greater wins.
  localparam RANK_BITS = 1 + 24 + 24;
  localparam ROWS = BANKS * BANK_ROWS;

  reg [RANK_BITS-1:0] ranks[0:ROWS-1];
  reg [KEY_BITS-1:0] masks[0:ROWS-1], values[0:ROWS-1];
  reg [KEY_BITS-1:0] staged_value, staged_mask;

  reg [RANK_BITS+2*KEY_BITS-1:0] image[0:ROWS-1];
  integer loaded;
  initial begin
    $readmemh("images/tcam.hex", image);
    for (loaded = 0; loaded < ROWS; loaded = loaded + 1)
      {ranks[loaded], masks[loaded], values[loaded]} = image[loaded];
  end

  function [RANK_BITS-1:0] search_bank(input integer bank);
    integer row;
    begin
      search_bank = 0;
      row = bank * BANK_ROWS;
      repeat (BANK_ROWS) begin
        if ((in_key & masks[row]) === values[row])
          if (ranks[row] > search_bank) search_bank = ranks[row];
        row = row + 1;
      end
    end
  endfunction

  // {hit, rule}
  function [24:0] merge(input [BANKS-1:0] woken);
    integer bank;
    reg [RANK_BITS-1:0] offered, best;
    begin
      best = 0;
      for (bank = 0; bank < BANKS; bank = bank + 1)
        if (woken[bank]) begin
          offered = search_bank(bank);
          if (offered > best) best = offered;
        end
      merge = {best[RANK_BITS-1], best[23:0]};
    end
  endfunction

  assign in_ready = out_ready || !out_valid;
  wire [31:0] written_row = {{32 - ADDRESS_BITS{1'b0}}, in_address};
  wire unused = &{1'b0, written_row};

  always @(posedge clk) begin
    if (in_ready) out_valid <= in_valid && !in_write;
    if (in_ready && in_valid) begin
      if (!in_write) begin
        {out_hit, out_rule} <= merge(in_wake);
        out_woken <= in_wake;
      end else if (in_target == 0) staged_value <= in_key;
      else if (in_target == 1) staged_mask <= in_key;
      else begin
        ranks[written_row]  <= in_key[RANK_BITS-1:0];
        masks[written_row]  <= staged_mask;
        values[written_row] <= staged_value;
      end
    end
    if (reset) out_valid <= 0;
  end
endmodule
