package com.shop.web;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.verifyNoInteractions;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.asyncDispatch;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.get;
import static org.springframework.test.web.servlet.result.MockMvcResultMatchers.content;
import static org.springframework.test.web.servlet.result.MockMvcResultMatchers.status;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.autoconfigure.web.servlet.AutoConfigureMockMvc;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.web.client.TestRestTemplate;
import org.springframework.mock.web.MockFilterChain;
import org.springframework.test.context.bean.override.mockito.MockitoSpyBean;
import org.springframework.test.web.servlet.MockMvc;
import com.shop.model.Catalog;

@SpringBootTest(webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT)
@AutoConfigureMockMvc
class ShopTest {
  @Autowired MockMvc mvc;
  @Autowired TestRestTemplate http;
  @MockitoSpyBean Catalog catalog;

  @Test
  void overHttp() {
    assertEquals(16, http.getForObject("/count/secret?token=secret", Integer.class));
  }

  @Test
  void json() throws Exception {
    mvc.perform(get("/json")).andExpect(status().isOk());
  }

  @Test
  void page() throws Exception {
    mvc.perform(get("/page")).andExpect(status().isOk());
  }

  @Test
  void later() throws Exception {
    mvc.perform(asyncDispatch(mvc.perform(get("/later")).andReturn())).andExpect(content().string("16"));
  }

  @Test
  void listAndThenEach() throws Exception {
    for (var author : catalog.authors()) mvc.perform(get("/authors/" + author.id)).andExpect(content().string("2"));
  }

  @Test
  void mockedRequestIsNotTouched() throws Exception {
    var request = mock(HttpServletRequest.class);
    new MockFilterChain().doFilter(request, mock(HttpServletResponse.class));
    verifyNoInteractions(request);
  }
}
